// Edits of meshes, and bakes that follow them.

import assert from "node:assert/strict";
import { bakeAfresh } from "../../bake/bake.ts";
import { asPending, type Mesh } from "../../bake/mesh.ts";
import { type BakeOptions, settingsOf } from "../../bake/options.ts";
import { editOf } from "../../bake/revise/edit.ts";
import { revise } from "../../bake/revise/revise.ts";
import { withSmoothNormals } from "../../bake/sources/normals.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import type { Workpiece } from "../../bake/workpiece.ts";

/** Its threads start here, outside any test, which would take them for a leak. */
export const pool = WorkerPool.start(2);
pool.warmUp();
addEventListener("unload", () => pool.close());

/** A mesh whose vertices within `radius` of one are pushed by up to `push`, with new normals. */
export function stroked(mesh: Mesh, vertex: number, radius: number, push: number[]): Mesh {
  const point = (v: number) => mesh.positions.subarray(3 * v, 3 * v + 3);
  const positions = mesh.positions.map((x, i) => {
    const distance = Math.hypot(...point(i / 3 | 0).map((x, axis) => x - point(vertex)[axis]));
    return x + push[i % 3] * Math.max(1 - distance / radius, 0);
  });
  return withSmoothNormals({ ...mesh, positions, normals: undefined });
}

export function baked(mesh: Mesh, options: BakeOptions = {}): Promise<Workpiece> {
  return bakeAfresh(asPending(mesh), "mesh", settingsOf({ quality: "draft", ...options }), pool);
}

/** Fails unless the edit can be followed. */
export async function revised(before: Workpiece, mesh: Mesh) {
  const edit = await editOf(before, asPending(mesh));
  assert.ok(edit, "the edit was refused");
  return { edit, after: await revise(edit, before.settings, pool) };
}
