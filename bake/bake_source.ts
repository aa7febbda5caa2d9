import { bakeOpened } from "./bake.ts";
import type { BakeOptions } from "./options.ts";
import { openMesh } from "./sources/load_mesh.ts";
import { nameOf } from "./named_files.ts";
import type { MeshSource, SourceIo } from "./sources/source.ts";

/** Reads or generates a mesh and bakes it. Progress opens with `reading` and closes with `done`. */
export async function bakeSource(
  source: MeshSource,
  options: BakeOptions,
  io: SourceIo,
): Promise<Uint8Array> {
  options.onProgress?.("reading", 0);
  const bytes = await bakeOpened(() => openMesh(source, io), nameOf(source), options);
  options.onProgress?.("done", 1);
  return bytes;
}
