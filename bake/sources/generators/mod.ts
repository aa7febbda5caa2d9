// Seeded stand-ins, at the same triangle counts, for the four models that the view-dependent metric
// was published with.

import { InputError } from "../../../bundle/input_error.ts";
import type { Mesh } from "../../mesh.ts";
import { asteroid } from "./asteroid.ts";
import { bricks } from "./bricks.ts";
import { Chance } from "./chance.ts";
import { seashell } from "./seashell.ts";
import { terrain } from "./terrain.ts";

const GENERATORS = new Map(Object.entries({ asteroid, bricks, seashell, terrain }));

/** The names that {@linkcode generateMesh} knows. */
export const GENERATOR_NAMES: readonly string[] = [...GENERATORS.keys()];

/** A textured model, centred on the origin and about 2 across. A seed always gives the same one. */
export function generateMesh(name: string, seed: number): Mesh {
  const generate = GENERATORS.get(name);
  if (!generate) {
    throw new InputError(
      `Cannot generate "${name}": the generators are ${GENERATOR_NAMES.join(", ")}`,
    );
  }
  return generate(new Chance(seed));
}
