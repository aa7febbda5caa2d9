import * as v from "valibot";
import { mapPaths } from "../bake/named_files.ts";
import { type BakeOptions, settingsOf } from "../bake/options.ts";
import type { MeshSource, SourceIo } from "../bake/sources/source.ts";
import { InputError } from "../bundle/input_error.ts";
import { assetSchema } from "../runtime/scene/schema.ts";
import { withoutPassword } from "../runtime/sources/failures.ts";
import { isBundle, isSceneFile } from "../viewer/load/plan_scene.ts";
import { sourceAt } from "../viewer/load/source_at.ts";
import type { Geometry } from "./geometry.ts";
import { ioFor, locationOf, type WarningOptions } from "./host.ts";

/**
 * Bakes a model, always afresh, and gives the bytes of a `.tess` file. The same input gives the
 * same bytes. Bad input rejects with an {@linkcode InputError}, and a bad option with a
 * `RangeError`.
 *
 * @param source A mesh file, a heightmap or a generator's name; an asset as a scene file would
 * describe it; or triangles in memory.
 *
 * @example Bake a tetrahedron
 * ```ts
 * import assert from "node:assert/strict";
 * import { bake } from "@tessera/tessera";
 *
 * const bytes = await bake({
 *   positions: [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1],
 *   indices: [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3],
 * }, { quality: "draft" });
 *
 * assert.equal(new TextDecoder().decode(bytes.subarray(0, 4)), "TESS");
 * ```
 */
export async function bake(
  source: string | URL | MeshSource | Geometry,
  options: BakeOptions & WarningOptions = {},
): Promise<Uint8Array> {
  const checked = { ...options, ...settingsOf(options) };
  const io = ioFor(options);
  // The baker is imported late, so that a program that only draws never loads it.
  if (isGeometry(source)) {
    const { bakeGeometry } = await import("./geometry.ts");
    return await bakeGeometry(source, checked, io);
  }
  const described = await describe(source, io);
  if (isBundle(described)) {
    throw new InputError(`Cannot bake ${withoutPassword(described.source)}: it is baked already`);
  }
  const { bakeSource } = await import("../bake/bake_source.ts");
  return await bakeSource(described, checked, io);
}

function isGeometry(source: unknown): source is Geometry {
  return source instanceof Object && ("positions" in source || "indices" in source);
}

async function describe(source: string | URL | MeshSource, io: SourceIo): Promise<MeshSource> {
  if (typeof source === "string" || source instanceof URL) {
    const location = locationOf(source);
    if (!isSceneFile(location)) return await sourceAt(location, io);
    throw new InputError(`Cannot bake ${location}: it is a scene, and a bundle holds one model`);
  }
  const result = v.safeParse(assetSchema, source, { abortEarly: true });
  if (!result.success) {
    const [issue] = result.issues;
    throw new InputError(`Cannot bake: ${v.getDotPath(issue) ?? "the source"} ${issue.message}`);
  }
  if (result.output.bake) {
    throw new InputError('Cannot bake: what the source has under "bake" goes in the options');
  }
  return mapPaths(result.output, locationOf);
}
