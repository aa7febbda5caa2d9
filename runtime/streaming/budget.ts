/** How one budget is shared between the pools of geometry and of maps. All sizes are in bytes. */
import type { PoolName } from "./chunks.ts";

/** Where a pool stands. */
export interface Claim {
  /** What must stay, whatever the budget. */
  least: number;
  /** That and all that is wanted now. */
  needed: number;
  /** That and all that it holds besides. */
  desired: number;
  capacity: number;
  /** What the device allows. */
  most: number;
}

/** Something for each pool. */
export type ByPool<T> = Record<PoolName, T>;

/**
 * Geometry is the promise. Maps lose only one resolution for each three quarters that they lose.
 */
const GEOMETRY_SHARE = 3 / 4;
/** A pool is short when it has less than this much to spare, so that it grows in good time. */
const HEADROOM = 9 / 8;
const GROWTH = 1.5;
/** Resizing copies a pool, so it must gain this share of its size, unless it is short. */
const LEAST_GROWTH = 1 / 4;
/** If it is, it must gain this share of the budget, or all that it needs. */
const LEAST_TAKING = 1 / 16;

/** What each pool may have. Together that is within the budget, unless their least is not. */
export function sharesOf(budget: number, { geometry, maps }: ByPool<Claim>): ByPool<number> {
  const within = ({ least, most }: Claim, bytes: number): number =>
    Math.max(least, Math.min(bytes, most));
  const own = within(geometry, geometry.needed), other = within(maps, maps.needed);
  const fair = own + other <= budget
    ? own + Math.floor((budget - own - other) * (own / (own + other)))
    : Math.min(HEADROOM * own, Math.max(GEOMETRY_SHARE * budget, budget - other));
  const first = within(geometry, budget - within(maps, budget - fair));
  return { geometry: first, maps: within(maps, budget - first) };
}

/**
 * The pools' next capacities. A pool grows into what the budget has free, and keeps unwanted pages
 * until there is none. If `mayTake`, one that is short also takes its share back from the other.
 */
export function capacitiesFor(
  budget: number,
  claims: ByPool<Claim>,
  mayTake: boolean,
): ByPool<number> {
  const shares = sharesOf(budget, claims);
  const next = { geometry: claims.geometry.capacity, maps: claims.maps.capacity };
  for (const [own, other] of [["geometry", "maps"], ["maps", "geometry"]] as const) {
    const { needed, desired, capacity } = claims[own];
    if (HEADROOM * desired <= capacity) continue;
    const wished = Math.min(GROWTH * desired, shares[own]);
    const free = Math.min(wished, budget - next[other]);
    const isCure = capacity < needed && needed <= wished;
    const isRelief = capacity < HEADROOM * needed && wished - capacity >= LEAST_TAKING * budget;
    if (mayTake && (isCure || isRelief)) {
      next[own] = wished;
      next[other] = Math.min(next[other], Math.max(budget - wished, claims[other].least));
    } else if (free >= (1 + LEAST_GROWTH) * capacity) next[own] = free;
  }
  return next;
}
