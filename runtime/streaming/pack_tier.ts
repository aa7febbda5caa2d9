/** A tier as the shaders read it: its vertices, and then its indices. */
import { vec3d } from "wgpu-matrix";
import { type Base, patchCorners } from "../../bundle/base_page.ts";
import type { Header, PageOf } from "../../bundle/header.ts";
import { normalSums } from "../../bundle/level.ts";
import { tileRanks } from "../../bundle/map_tiles.ts";
import { mapsOf } from "../../bundle/maps.ts";
import { packDirection } from "../../bundle/octahedral.ts";
import type { Tier } from "../../bundle/tier.ts";
import { firstIndexOf, tierUnits } from "./chunks.ts";
import { GEOMETRY_UNIT_BYTES, SPOT_BITS } from "./layout.ts";
import { writeVertex } from "./pack_levels.ts";

/** A vertex's look is searched for among at most this many patches. */
const MOST_SEARCHED = 2048;
/** A patch at right angles to a vertex counts as this share of an edge farther from it. */
const TURN_PENALTY = 0.25;

/** The bytes of its chunk. */
export function packTier(
  page: PageOf<"tier">,
  tier: Tier,
  header: Header,
  base: Base,
): Uint8Array<ArrayBuffer> {
  const words = new Uint32Array(tierUnits(page) * GEOMETRY_UNIT_BYTES / 4);
  const { positions, indices } = tier, sums = normalSums(tier);
  const spots = mapsOf(header).length > 1
    ? new Spots(base, TURN_PENALTY * page.edge / header.grid.step)
    : undefined;
  for (let v = 0; v < page.vertices; v++) {
    const normal = sums.subarray(3 * v, 3 * v + 3);
    const spot = spots?.near(positions.subarray(3 * v, 3 * v + 3), normal) ?? 0;
    writeVertex(words, positions, v, packDirection(normal[0], normal[1], normal[2]), spot);
  }
  words.set(indices, firstIndexOf(page));
  return new Uint8Array(words.buffer);
}

type Vector = ArrayLike<number>;

/** A base triangle: a corner, the sides from it, and their duals, which give patch coordinates. */
type Facet = Record<"a" | "u" | "v" | "toS" | "toT" | "normal", Vector> & { rank: number };

/** Finds where on the base mesh a vertex takes its look from. */
class Spots {
  readonly #facets: Facet[] = [];

  constructor(base: Base, private readonly turnPenalty: number) {
    const ranks = tileRanks(base.topResolutions);
    for (let patch = 0; patch < ranks.length; patch += Math.ceil(ranks.length / MOST_SEARCHED)) {
      const [a, b, c] = patchCorners(base, patch),
        u = vec3d.subtract(b, a),
        v = vec3d.subtract(c, a);
      const across = vec3d.cross(u, v), dual = vec3d.divScalar(across, vec3d.lengthSq(across) || 1);
      const [toS, toT] = [vec3d.cross(v, dual), vec3d.cross(dual, u)];
      const normal = vec3d.normalize(across);
      this.#facets.push({ a: vec3d.clone(a), u, v, toS, toT, normal, rank: ranks[patch] });
    }
  }

  /** A tile's rank, above two patch coordinates of `SPOT_BITS`. */
  near([x, y, z]: Int32Array, sum: Float32Array): number {
    const [nx, ny, nz] = vec3d.normalize(sum), steps = 2 ** SPOT_BITS - 1;
    let spot = 0, least = Infinity;
    for (const { a, u, v, toS, toT, normal, rank } of this.#facets) {
      const px = x - a[0], py = y - a[1], pz = z - a[2];
      let s = Math.max(px * toS[0] + py * toS[1] + pz * toS[2], 0);
      let t = Math.max(px * toT[0] + py * toT[1] + pz * toT[2], 0);
      const beyond = Math.max(s + t, 1);
      s /= beyond;
      t /= beyond;
      const turn = 1 - (normal[0] * nx + normal[1] * ny + normal[2] * nz);
      const gap = (px - s * u[0] - t * v[0]) ** 2 + (py - s * u[1] - t * v[1]) ** 2 +
        (pz - s * u[2] - t * v[2]) ** 2 + turn * this.turnPenalty ** 2;
      if (gap >= least) continue;
      least = gap;
      spot = (rank << SPOT_BITS | Math.round(t * steps)) << SPOT_BITS | Math.round(s * steps);
    }
    return spot;
  }
}
