/** The models that a benchmark is asked for. */
import { resolve } from "node:path";
import type { Mesh } from "../bake/mesh.ts";
import { GENERATOR_NAMES } from "../bake/sources/generators/mod.ts";
import { loadMesh } from "../bake/sources/load_mesh.ts";

/** A path as the user meant it: tasks run in the project's folder. */
export function fromHere(path: string): string {
  return resolve(Deno.env.get("INIT_CWD") ?? ".", path);
}

/** The models on the command line, or else the generated ones. */
export function namedModels(names: string[] = Deno.args): string[] {
  if (names.length === 0) return [...GENERATOR_NAMES];
  return names.map((name) => GENERATOR_NAMES.includes(name) ? name : fromHere(name));
}

/** A generated model, or a mesh file. */
export function loadModel(model: string): Promise<Mesh> {
  return loadMesh(GENERATOR_NAMES.includes(model) ? { generator: model } : { source: model });
}
