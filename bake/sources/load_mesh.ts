import { asPending, type Mesh, type PendingMesh } from "../mesh.ts";
import { diskIo, type MeshSource, type SourceIo } from "./source.ts";

/** Reads or generates a mesh. Files are read through `io`, and bad input throws an `InputError`. */
export async function loadMesh(source: MeshSource, io: SourceIo = diskIo): Promise<Mesh> {
  return await (await openMesh(source, io)).complete();
}

/**
 * The first half of `loadMesh`. Readers are imported on demand, so a run that finds its bake cached
 * loads none.
 */
export async function openMesh(source: MeshSource, io: SourceIo): Promise<PendingMesh> {
  if ("generator" in source) {
    const { generateMesh } = await import("./generators/mod.ts");
    return asPending(generateMesh(source.generator, source.seed ?? 1));
  }
  if ("heightmap" in source) {
    const { loadTerrain } = await import("./terrain.ts");
    return asPending(await loadTerrain(source, io));
  }
  const { openMeshFile } = await import("./mesh_file.ts");
  return await openMeshFile(source, io);
}
