import { type Material, TEXTURE_SLOTS, type TextureSlot } from "../mesh.ts";

/**
 * The material of a surface whose file names none: a light neutral, or white where a texture or
 * vertex colours supply the colour.
 */
export function defaultMaterial(colored: boolean): Material {
  return { color: colored ? [1, 1, 1] : [0.62, 0.6, 0.56] };
}

/** Whether a file that named no material would be read as having this one. */
export function isDefaultMaterial({ color, ...rest }: Material, colored: boolean): boolean {
  return String(color) === String(defaultMaterial(colored).color) &&
    Object.values(rest).every((value) => value === undefined);
}

/** A material without the maps in `slots`, and without the factors that only they held back. */
export function withoutMaps(material: Material, slots: TextureSlot[] = TEXTURE_SLOTS): Material {
  const bare = { ...material };
  for (const slot of slots) delete bare[slot];
  if (material.emissionMap && !bare.emissionMap) delete bare.emission;
  if (material.metalnessMap && !bare.metalnessMap) delete bare.metalness;
  return bare;
}

/** For a factor that means nothing outside 0..1. */
export function clampToUnit(value: number): number {
  return Math.min(Math.max(value, 0), 1);
}
