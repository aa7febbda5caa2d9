/**
 * Two open sheets that lie a hair apart and face away from each other are a shell, and cover each
 * other's backs. Their levels cross, so if those backs were drawn, each would show through the other.
 */
import { vec3d } from "wgpu-matrix";
import { areaVector, type Bounds } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { type PatchedSurface, pieceOf } from "./patched_surface.ts";
import { partAt } from "./stars.ts";

/** As a share of a sheet's diagonal: about a pixel when it fills the screen. */
const WIDEST_GAP = 1e-3;
/** How far the two sheets' areas may differ, as a share. */
const AREA_SLACK = 0.01;

interface Sheet extends Bounds {
  area: number;
  /** The integrals over it of the normal, and of the position's dot product with the normal. */
  flux: Float64Array;
  moment: number;
}

/** The patches of a surface that is open only at such shells. Otherwise none. */
export function shellPatches(surface: PatchedSurface): number[] {
  const seen = new Set<number>(), parts: number[][] = [];
  surface.twins.forEach((twin, side) => {
    if (twin >= 0 || seen.has(side / 3 | 0)) return;
    parts.push(partAt(side / 3 | 0, surface.twins));
    for (const patch of parts.at(-1)!) seen.add(patch);
  });
  if (parts.length % 2 !== 0) return [];
  const single = parts.map((part) => measure(surface, part)).sort((a, b) => b.min[0] - a.min[0]);
  while (single.length > 0) {
    const sheet = single.pop()!, match = single.findLastIndex((other) => areShell(sheet, other));
    if (match < 0) return [];
    single.splice(match, 1);
  }
  return parts.flat();
}

function areShell(a: Sheet, b: Sheet): boolean {
  const gap = WIDEST_GAP * vec3d.distance(a.min, a.max), flux = vec3d.add(a.flux, b.flux);
  // Three times the volume between them, which is negative if they face each other.
  const volume = a.moment + b.moment - vec3d.dot(vec3d.midpoint(a.min, a.max), flux);
  return Math.max(vec3d.distance(a.min, b.min), vec3d.distance(a.max, b.max)) <= 2 * gap &&
    Math.max(Math.abs(a.area - b.area), vec3d.length(flux)) <= AREA_SLACK * a.area &&
    volume > 0 && volume <= gap * a.area;
}

function measure(surface: PatchedSurface, patches: number[]): Sheet {
  const flux = vec3d.create(), normal = vec3d.create(), ends: number[] = [];
  let area = 0, moment = 0;
  for (const patch of patches) {
    const { positions, indices } = pieceOf(surface, patch), { min, max } = boundsOf(positions);
    ends.push(...min, ...max);
    for (let first = 0; first < indices.length; first += 3) {
      areaVector(positions, indices, first, normal);
      vec3d.addScaled(flux, normal, 0.5, flux);
      area += vec3d.length(normal) / 2;
      for (let k = 0; k < 3; k++) moment += normal[k] * positions[3 * indices[first] + k] / 2;
    }
  }
  return { area, flux, moment, ...boundsOf(new Float32Array(ends)) };
}
