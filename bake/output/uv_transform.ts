import { NO_TRANSFORM, type Texture } from "../mesh.ts";
import type { Part } from "./parts.ts";

/** The uvs at which a part reads a map, with the map's transform applied. */
export function uvsFor(
  part: Part,
  { usesSecondUvs, transform: m }: Partial<Texture>,
): Float32Array {
  const uvs = usesSecondUvs && part.secondUvs || part.uvs!;
  if (!m) return uvs;
  const result = new Float32Array(uvs.length);
  for (let i = 0; i < uvs.length; i += 2) {
    result[i] = m[0] * uvs[i] + m[1] * uvs[i + 1] + m[2];
    result[i + 1] = m[3] * uvs[i] + m[4] * uvs[i + 1] + m[5];
  }
  return result;
}

/** A transform as KHR_texture_transform has it, which cannot shear. */
export function decomposed([a, b, u, c, d, v]: number[]) {
  // Within a quarter turn, so that a mirror is a negative scale and no rotation.
  const rotation = Math.atan(a || c ? -c / a : b / d) || 0;
  const cos = Math.cos(rotation), sin = Math.sin(rotation);
  if (Math.abs(b * cos - d * sin) > 1e-7 * Math.hypot(b, d)) return;
  const scale: [number, number] = [a * cos - c * sin, b * sin + d * cos];
  return { offset: [u, v] as [number, number], rotation, scale };
}

/** Equal for maps that are laid on a surface in the same way. */
export function layingOf({ wrapU, wrapV, usesSecondUvs, transform }: Texture): string {
  return String([wrapU, wrapV, Boolean(usesSecondUvs), transform ?? NO_TRANSFORM]);
}
