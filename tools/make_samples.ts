/**
 * Writes the models of scenes/figure.json, parked.json, vase.json and pair.json, or only those that
 * are named: `deno run -A tools/make_samples.ts [NAME...]`.
 */
import { join } from "node:path";
import type { Mesh } from "../bake/mesh.ts";
import { writeMesh } from "../bake/output/write_mesh.ts";
import { car, wall } from "./samples/car.ts";
import { body, dress } from "./samples/figure.ts";
import { gourd, vase } from "./samples/pottery.ts";

const MODELS: Record<string, () => Mesh> = {
  body,
  dress,
  car,
  wall,
  vase,
  plain: () => gourd(false),
  patterned: () => gourd(true),
};

const folder = join(import.meta.dirname!, "../scenes/samples");
for (const name of Deno.args.length > 0 ? Deno.args : Object.keys(MODELS)) {
  await writeMesh(join(folder, `${name}.glb`), MODELS[name]());
}
