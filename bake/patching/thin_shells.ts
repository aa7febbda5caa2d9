/**
 * Two open sheets that lie a hair apart and face away from each other are a shell, and cover each
 * other's backs. Their levels cross, so if those backs were drawn, each would show through the other.
 */
import { vec3d } from "wgpu-matrix";
import { areaVector, type Bounds } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { type PatchedSurface, type Piece, pieceOf } from "./patched_surface.ts";
import { partAt } from "./stars.ts";

/** As a share of a sheet's diagonal: about a pixel when it fills the screen. */
const WIDEST_GAP = 1e-3;
/** How far the two sheets' areas may differ, as a share. */
const AREA_SLACK = 0.01;
/** Totals can agree for sheets that cross, so this many points of one must lie by the other. */
const PROBES = 12;

interface Sheet extends Bounds {
  pieces: Piece[];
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
    volume > 0 && volume <= gap * a.area &&
    probesOf(a).every((point) => b.pieces.some((piece) => isBeside(point, piece, 2 * gap)));
}

/** The middles of triangles from all over a sheet. */
function probesOf({ pieces }: Sheet): Float64Array[] {
  return Array.from({ length: PROBES }, (_, i) => {
    const share = (i + 0.5) / PROBES, piece = pieces[Math.floor(share * pieces.length)];
    const [a, b, c] = cornersOf(piece, 3 * Math.floor(share * piece.indices.length / 3));
    return vec3d.divScalar(vec3d.add(vec3d.add(a, b), c), 3);
  });
}

/** Whether a point is within `gap` of both the box and the plane of some triangle. */
function isBeside(point: Float64Array, piece: Piece, gap: number): boolean {
  const isInBox = ({ min, max }: Bounds): boolean =>
    point.every((value, axis) => value >= min[axis] - gap && value <= max[axis] + gap);
  const { positions, indices } = piece, normal = vec3d.create();
  if (!isInBox(boundsOf(positions))) return false;
  for (let first = 0; first < indices.length; first += 3) {
    if (!isInBox(boundsOf(positions, indices.subarray(first, first + 3)))) continue;
    areaVector(positions, indices, first, normal);
    const height = vec3d.dot(vec3d.subtract(point, cornersOf(piece, first)[0]), normal);
    if (Math.abs(height) <= gap * vec3d.length(normal)) return true;
  }
  return false;
}

function cornersOf({ positions, indices }: Piece, first: number): Float32Array[] {
  return Array.from(
    indices.subarray(first, first + 3),
    (v) => positions.subarray(3 * v, 3 * v + 3),
  );
}

function measure(surface: PatchedSurface, patches: number[]): Sheet {
  const flux = vec3d.create(), normal = vec3d.create(), ends: number[] = [];
  let area = 0, moment = 0;
  const pieces = patches.map((patch) => pieceOf(surface, patch));
  for (const { positions, indices } of pieces) {
    const { min, max } = boundsOf(positions);
    ends.push(...min, ...max);
    for (let first = 0; first < indices.length; first += 3) {
      areaVector(positions, indices, first, normal);
      vec3d.addScaled(flux, normal, 0.5, flux);
      area += vec3d.length(normal) / 2;
      for (let k = 0; k < 3; k++) moment += normal[k] * positions[3 * indices[first] + k] / 2;
    }
  }
  return { pieces, area, flux, moment, ...boundsOf(new Float32Array(ends)) };
}
