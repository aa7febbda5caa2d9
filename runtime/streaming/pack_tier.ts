/** A tier as the shaders read it: its vertices, and then its indices. */
import { vec3d } from "wgpu-matrix";
import { type Base, patchCenter, patchCorners } from "../../bundle/base_page.ts";
import type { Header, PageOf } from "../../bundle/header.ts";
import { normalSums } from "../../bundle/level.ts";
import { tileRanks } from "../../bundle/map_tiles.ts";
import { mapsOf } from "../../bundle/maps.ts";
import { packDirection } from "../../bundle/octahedral.ts";
import type { Tier } from "../../bundle/tier.ts";
import { GEOMETRY_UNIT_BYTES, INDICES_PER_ADDRESS, SPOT_BITS } from "./layout.ts";
import { VERTEX_WORDS, writeVertex } from "./pack_levels.ts";

/** A vertex's look is searched for among at most this many patches. */
const MOST_SEARCHED = 2048;
/** A patch that faces the other way counts as this much farther, squared. */
const BACK_PENALTY = 16;

/** Where a tier's indices start in its chunk, in words. */
export function firstIndexOf({ vertices }: PageOf<"tier">): number {
  return VERTEX_WORDS * vertices;
}

/** The units of the pool that it takes. */
export function tierUnits(page: PageOf<"tier">): number {
  return Math.ceil((firstIndexOf(page) + 3 * page.triangles) / INDICES_PER_ADDRESS);
}

/** The bytes of its chunk. */
export function packTier(
  page: PageOf<"tier">,
  tier: Tier,
  header: Header,
  base: Base,
): Uint8Array<ArrayBuffer> {
  const words = new Uint32Array(tierUnits(page) * GEOMETRY_UNIT_BYTES / 4);
  const { positions, indices } = tier, sums = normalSums(tier);
  const spots = mapsOf(header).length > 1 ? new Spots(base) : undefined;
  for (let v = 0; v < page.vertices; v++) {
    const normal = sums.subarray(3 * v, 3 * v + 3);
    const spot = spots?.near(positions.subarray(3 * v, 3 * v + 3), normal) ?? 0;
    writeVertex(words, positions, v, packDirection(normal[0], normal[1], normal[2]), spot);
  }
  words.set(indices, firstIndexOf(page));
  return new Uint8Array(words.buffer);
}

/** Finds where on the base mesh a vertex takes its look from. */
class Spots {
  readonly #ranks: Uint32Array;
  readonly #patches: { patch: number; center: number[]; normal: ArrayLike<number> }[] = [];

  constructor(private readonly base: Base) {
    this.#ranks = tileRanks(base.topResolutions);
    const count = this.#ranks.length;
    for (let patch = 0; patch < count; patch += Math.ceil(count / MOST_SEARCHED)) {
      const [a, b, c] = patchCorners(base, patch);
      const normal = vec3d.cross(vec3d.subtract(b, a), vec3d.subtract(c, a));
      this.#patches.push({ patch, center: patchCenter(base, patch), normal });
    }
  }

  /** A tile's rank, above two patch coordinates of `SPOT_BITS`. */
  near([x, y, z]: Int32Array, [nx, ny, nz]: Float32Array): number {
    let nearest = 0, least = Infinity;
    for (const { patch, center, normal } of this.#patches) {
      let gap = (center[0] - x) ** 2 + (center[1] - y) ** 2 + (center[2] - z) ** 2;
      if (normal[0] * nx + normal[1] * ny + normal[2] * nz < 0) gap *= BACK_PENALTY;
      if (gap < least) [nearest, least] = [patch, gap];
    }
    const [a, b, c] = patchCorners(this.base, nearest);
    const [u, v, p] = [b, c, [x, y, z]].map((point) => vec3d.subtract(point, a));
    const normal = vec3d.cross(u, v), squared = vec3d.lengthSq(normal) || 1;
    const [s, t] = [vec3d.cross(p, v), vec3d.cross(u, p)].map((part) => {
      const share = Math.min(Math.max(vec3d.dot(part, normal) / squared, 0), 1);
      return Math.round(share * (2 ** SPOT_BITS - 1));
    });
    return (this.#ranks[nearest] << SPOT_BITS | t) << SPOT_BITS | s;
  }
}
