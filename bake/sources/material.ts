import type { Material } from "../mesh.ts";

/**
 * The material of a surface whose file names none: a light neutral, or white where a texture or
 * vertex colours supply the colour.
 */
export function defaultMaterial(colored: boolean): Material {
  return { color: colored ? [1, 1, 1] : [0.62, 0.6, 0.56] };
}

/** For a factor that means nothing outside 0..1. */
export function clampToUnit(value: number): number {
  return Math.min(Math.max(value, 0), 1);
}
