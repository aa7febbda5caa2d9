/** The models that a benchmark is asked for. */
import { resolve } from "node:path";
import type { Mesh, Shape } from "../bake/mesh.ts";
import { Chance } from "../bake/sources/generators/chance.ts";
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

/** The same surface at any count of triangles. */
export function roughTorus(triangles: number): Shape {
  const side = Math.round(Math.sqrt(triangles / 2)), chance = new Chance(1);
  const positions = new Float32Array(3 * side * side), indices = new Uint32Array(6 * side * side);
  const at = (i: number, j: number): number => i % side * side + j % side;
  for (let i = 0; i < side; i++) {
    for (let j = 0; j < side; j++) {
      const around = 2 * Math.PI * i / side, across = 2 * Math.PI * j / side;
      const pointAt = (radius: number): number[] => {
        const out = 1 + radius * Math.cos(across);
        return [out * Math.cos(around), radius * Math.sin(across), out * Math.sin(around)];
      };
      positions.set(pointAt(0.4 + 0.05 * chance.fractal3(pointAt(0.4), 2, 5)), 3 * at(i, j));
      const [a, b, c, d] = [at(i, j), at(i, j + 1), at(i + 1, j), at(i + 1, j + 1)];
      indices.set([a, b, c, c, b, d], 6 * a);
    }
  }
  return { positions, indices };
}
