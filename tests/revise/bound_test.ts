// The promises of a fresh bake, on the GPU, after one edit upon another.

import assert from "node:assert/strict";
import type { Mesh } from "../../bake/mesh.ts";
import type { BakeOptions } from "../../bake/options.ts";
import { pieceOf } from "../../bake/patching/patched_surface.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { bytesOf } from "../../bake/workpiece.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { diagonalOf } from "../../bundle/vector.ts";
import { camerasRound } from "../../bench/cameras.ts";
import { assertPatches } from "../patching/contract.ts";
import { placed, Stage } from "../runtime/stage.ts";
import { meshOf, rock, terrain, unmatchedEdges } from "../shapes.ts";
import { baked, revised, stroked } from "./edits.ts";

const CASES: Record<string, [Mesh, BakeOptions]> = {
  "a rock": [meshOf(rock(20)), { patches: 40, quality: "standard" }],
  "a draft": [meshOf(rock(13)), { patches: 32 }],
  "a rock that is only sampled": [meshOf(rock(13)), { patches: 32, refit: false }],
  "the paper's layout": [meshOf(rock(6)), { patches: 8, layout: "paper" }],
  "a terrain": [terrain(33), { patches: 32, quality: "standard" }],
};

for (const [name, [first, options]] of Object.entries(CASES)) {
  Deno.test(`revise keeps the bound, and leaves no crack, in ${name}`, async () => {
    const chance = new Chance(3), isClosed = !first.gridColumns;
    let [mesh, workpiece] = [first, await baked(first, options)];
    const size = diagonalOf(workpiece.header.bounds);
    // A broad swelling, a fold, and a spike of one vertex.
    for (const [radius, height] of [[0.15, 0.05], [0.06, 0.15], [0.001, 0.1]]) {
      const vertex = Math.floor(chance.between(0, mesh.positions.length / 3));
      const push = [isClosed ? height * size : 0, height * size, 0];
      mesh = stroked(mesh, vertex, radius * size, push);
      workpiece = (await revised(workpiece, mesh)).after;
    }
    // So the pieces that the frames are held to are the edited mesh's.
    assertPatches(mesh, workpiece.surface);

    const bytes = bytesOf(workpiece), bundle = await Bundle.open(memorySource(name, bytes));
    const pieces = { origin: mesh.origin, piece: (p: number) => pieceOf(workpiece.surface, p) };
    using stage = await Stage.of({ a: { mesh, bytes, bundle, pieces } });
    let closest = 0;
    for (const tolerancePx of [1, 6]) {
      for (const camera of Object.values(camerasRound(mesh, placed("a"), size / 2, chance))) {
        const { positions, indices } = await stage.mesh({ camera, tolerancePx, cull: false });
        if (isClosed) assert.deepEqual(unmatchedEdges(positions, indices), []);
        closest = Math.max(closest, await stage.errorPx() / tolerancePx);
      }
    }
    assert.ok(closest > 0.6 && closest <= 1, `the frames used ${closest} of their tolerance`);
  });
}
