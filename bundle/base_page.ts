/** The first page of a bundle: the base mesh, and what else holds for all of a patch's levels. */
import { ByteReader, ByteWriter, MalformedPage } from "./byte_stream.ts";
import { GRID_REACH } from "./level.ts";
import { MAX_RESOLUTION } from "./map_tiles.ts";

/** Side s of patch p is numbered 3p + s, and starts at corner 3p + s. */
export interface Base {
  /** For each side, the side that runs the other way along it, or -1. */
  twins: Int32Array;
  /** xyz of each corner, on the grid. No level moves them. */
  corners: Int32Array;
  /** For each patch: how far from the mean of its corners its source and its levels reach. */
  radii: Uint32Array;
  /** For each patch. */
  levelCounts: Uint8Array;
  /** For each patch, the finest resolution of its maps. */
  topResolutions: Uint8Array;
  /** For each patch: how long a side of its maps is on the surface, in steps. Stored rounded up. */
  spans: Float32Array;
}

/** Fifteen numbers of up to five bytes, and a span. */
export const MOST_BASE_BYTES_PER_PATCH = 76;
const SPAN_CODES_PER_DOUBLING = 8;
const MOST_SPAN_CODE = 255;

/** The next side or corner of the same patch. */
export function nextSide(side: number): number {
  return side % 3 === 2 ? side - 2 : side + 1;
}

/** A patch's three corners. */
export function patchCorners({ corners }: Base, patch: number): number[][] {
  return [0, 3, 6].map((at) => [...corners.subarray(9 * patch + at, 9 * patch + at + 3)]);
}

/** The mean of a patch's corners, which its radius is measured from. */
export function patchCenter({ corners }: Base, patch: number): number[] {
  const mean = (at: number): number => (corners[at] + corners[at + 3] + corners[at + 6]) / 3;
  return [mean(9 * patch), mean(9 * patch + 1), mean(9 * patch + 2)];
}

/** A corner of an earlier patch at the same place, if either side at this corner leads to one. */
function earlierCorner(twins: Int32Array, corner: number): number {
  const across = twins[corner];
  if (across >= 0 && across < corner) return nextSide(across);
  const before = twins[nextSide(nextSide(corner))];
  return before < corner ? before : -1;
}

/** The page's bytes. */
export function encodeBase(base: Base): Uint8Array {
  const { twins, corners } = base;
  const out = new ByteWriter();
  twins.forEach((twin, side) => out.unsigned(twin >= 0 && twin < side ? side - twin : 0));
  for (let corner = 0; corner < twins.length; corner++) {
    if (earlierCorner(twins, corner) >= 0) continue;
    for (let i = 3 * corner; i < 3 * corner + 3; i++) {
      out.signed(corners[i] - (corners[i - 3] ?? 0));
    }
  }
  for (const values of [base.radii, base.levelCounts, base.topResolutions]) {
    for (const value of values) out.unsigned(value);
  }
  for (const span of base.spans) {
    const code = Math.ceil(SPAN_CODES_PER_DOUBLING * Math.log2(Math.max(span, 1)));
    out.byte(Math.min(code, MOST_SPAN_CODE));
  }
  return out.bytes;
}

/** Reads the page of a bundle with so many patches and levels. */
export function decodeBase(bytes: Uint8Array, patches: number, levels: number): Base {
  if (bytes.length < 7 * patches) throw new MalformedPage(`it cannot hold ${patches} patches`);
  const input = new ByteReader(bytes);
  const twins = new Int32Array(3 * patches).fill(-1);
  for (let side = 0; side < twins.length; side++) {
    const twin = side - input.within(0, side, "the way to a twin side");
    if (twin === side) continue;
    if (twins[twin] >= 0 || twin >= side - side % 3) throw new MalformedPage("sides do not pair");
    twins[side] = twin;
    twins[twin] = side;
  }
  const corners = new Int32Array(9 * patches);
  for (let corner = 0; corner < twins.length; corner++) {
    const earlier = earlierCorner(twins, corner);
    for (let axis = 0, i = 3 * corner; axis < 3; axis++, i++) {
      corners[i] = earlier >= 0
        ? corners[3 * earlier + axis]
        : (corners[i - 3] ?? 0) + input.signed();
    }
  }
  const each = (least: number, most: number, what: string): number[] =>
    Array.from({ length: patches }, () => input.within(least, most, what));
  return {
    twins,
    corners,
    radii: new Uint32Array(each(0, 4 * GRID_REACH, "a radius")),
    levelCounts: new Uint8Array(each(1, levels, "a count of levels")),
    topResolutions: new Uint8Array(each(0, MAX_RESOLUTION, "a resolution")),
    spans: new Float32Array(patches).map(() => 2 ** (input.byte() / SPAN_CODES_PER_DOUBLING)),
  };
}
