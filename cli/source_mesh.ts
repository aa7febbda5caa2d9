/** The mesh that a command works on as it is, without baking it. */
import type { Mesh } from "../bake/mesh.ts";
import { namedFiles } from "../bake/named_files.ts";
import { loadMesh } from "../bake/sources/load_mesh.ts";
import { InputError } from "../bundle/input_error.ts";
import { withoutPassword } from "../runtime/sources/failures.ts";
import { isBundle, isSceneFile } from "../viewer/load/plan_scene.ts";
import { sourceAt } from "../viewer/load/source_at.ts";
import type { Files } from "./files.ts";
import { UsageError } from "./usage_error.ts";

/** Reads the operand of the command `verb`, which a scene or a bundle cannot be. */
export async function readSourceMesh(verb: string, location: string, files: Files): Promise<Mesh> {
  const name = withoutPassword(location);
  if (isSceneFile(location)) {
    throw new UsageError(`${verb} takes a mesh; give ${name} as --scene, with --asset NAME`);
  }
  const source = await sourceAt(location, files);
  if (isBundle(source)) {
    throw new InputError(`Cannot ${verb} ${name}: it is a bundle; name the file it was baked from`);
  }
  await files.checkApart(namedFiles(source));
  return await loadMesh(source, files);
}

/** Puts `failure` before the cause of an `InputError` that does not name its file. */
export function failingAs<T>(failure: string, work: Promise<T>): Promise<T> {
  return work.catch((error) => {
    const isBare = error instanceof InputError && !error.message.startsWith("Cannot");
    throw isBare ? new InputError(`${failure}: ${error.message}`) : error;
  });
}
