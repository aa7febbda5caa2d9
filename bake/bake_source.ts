import { bakeAfresh, startPool } from "./bake.ts";
import { type BakeOptions, settingsOf } from "./options.ts";
import { openMesh } from "./sources/load_mesh.ts";
import { nameOf } from "./named_files.ts";
import type { MeshSource, SourceIo } from "./sources/source.ts";
import { bytesOf, type Workpiece } from "./workpiece.ts";

/** Reads or generates a mesh and bakes it. Progress opens with `reading` and closes with `done`. */
export async function workpieceOf(
  source: MeshSource,
  options: BakeOptions,
  io: SourceIo,
): Promise<Workpiece> {
  const settings = settingsOf(options), { threads, onProgress } = options;
  onProgress?.("reading", 0);
  using pool = startPool(threads);
  const pending = await openMesh(source, io);
  const workpiece = await bakeAfresh(pending, nameOf(source), settings, pool, onProgress);
  onProgress?.("done", 1);
  return workpiece;
}

/** As `workpieceOf`, for the bundle's bytes alone. */
export async function bakeSource(
  source: MeshSource,
  options: BakeOptions,
  io: SourceIo,
): Promise<Uint8Array> {
  return bytesOf(await workpieceOf(source, options, io));
}
