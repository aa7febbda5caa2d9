import type { Mesh } from "../mesh.ts";
import { diskIo, type MeshSource, type SourceIo } from "./source.ts";

/**
 * Reads or generates a mesh. Every file is read through `io`, and bad input throws an `InputError`.
 * Readers are imported on demand, so a run that finds its bake cached loads none.
 */
export async function loadMesh(source: MeshSource, io: SourceIo = diskIo): Promise<Mesh> {
  if ("generator" in source) {
    const { generateMesh } = await import("./generators/mod.ts");
    return generateMesh(source.generator, source.seed ?? 1);
  }
  if ("heightmap" in source) {
    const { loadTerrain } = await import("./terrain.ts");
    return await loadTerrain(source, io);
  }
  const { loadMeshFile } = await import("./mesh_file.ts");
  return await loadMeshFile(source, io);
}
