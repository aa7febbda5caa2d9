import { addScaled, scale, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";

/** The sum of a, b and c, weighted by the lanes of `weights`. */
export function combine(a: v128, b: v128, c: v128, weights: v128): v128 {
  return addScaled(addScaled(scale(a, xOf(weights)), b, yOf(weights)), c, zOf(weights));
}

/** A weight within 0..high. What a division by zero made of it becomes one of the ends. */
export function clampWeight(weight: f32, high: f32): f32 {
  return weight > 0 ? (weight < high ? weight : high) : 0;
}
