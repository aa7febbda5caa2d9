/** The patches round each base vertex. */
import { nextSide } from "../../bundle/base_page.ts";
import type { PatchedSurface } from "./patched_surface.ts";

/** Patches that follow each other round a base vertex. */
export interface Star {
  /** For each, 3 * patch + its corner at the vertex. The next patch lies across that side. */
  corners: number[];
  /** Whether the last patch meets the first. */
  isClosed: boolean;
}

/** The star that a corner is in. A border cuts it open, and so does a patch that is not present. */
export function starAt(
  corner: number,
  twins: Int32Array,
  isPresent: (patch: number) => boolean = () => true,
): Star {
  const across = (side: number): number =>
    twins[side] >= 0 && isPresent(Math.floor(twins[side] / 3)) ? twins[side] : -1;
  const before = (corner: number): number => across(nextSide(nextSide(corner)));
  const corners = [corner];
  let twin = across(corner);
  for (; twin >= 0 && nextSide(twin) !== corner; twin = across(nextSide(twin))) {
    corners.push(nextSide(twin));
  }
  const isClosed = twin >= 0;
  for (let c = before(corner); !isClosed && c >= 0; c = before(c)) corners.unshift(c);
  return { corners, isClosed };
}

/** The stars of some patches, in rounds whose stars share no patch. */
export function starsOf(patches: number[], twins: Int32Array): Star[][] {
  const present = new Set(patches);
  const rounds: { stars: Star[]; patches: Set<number> }[] = [];
  const seen = new Set<number>();
  for (const corner of patches.flatMap((patch) => [3 * patch, 3 * patch + 1, 3 * patch + 2])) {
    if (seen.has(corner)) continue;
    const star = starAt(corner, twins, (patch) => present.has(patch)), members = patchesOf(star);
    for (const member of star.corners) seen.add(member);
    let round = rounds.find(({ patches }) => !members.some((patch) => patches.has(patch)));
    if (!round) rounds.push(round = { stars: [], patches: new Set() });
    round.stars.push(star);
    for (const patch of members) round.patches.add(patch);
  }
  return rounds.map(({ stars }) => stars);
}

/** All the patches that sides connect to one. */
export function partAt(patch: number, twins: Int32Array): number[] {
  const part = new Set([patch]);
  for (const member of part) {
    for (const twin of twins.subarray(3 * member, 3 * member + 3)) {
      if (twin >= 0) part.add(Math.floor(twin / 3));
    }
  }
  return [...part];
}

/** A star's patches. */
export function patchesOf({ corners }: Star): number[] {
  return corners.map((corner) => Math.floor(corner / 3));
}

/** Some patches and all that share a corner with one of them, in order. */
export function withCornerNeighbors({ corners }: PatchedSurface, patches: number[]): number[] {
  const touched = new Set(patches.flatMap((p) => [...corners.subarray(3 * p, 3 * p + 3)]));
  const found = new Set<number>();
  corners.forEach((vertex, corner) => touched.has(vertex) && found.add(Math.floor(corner / 3)));
  return [...found];
}

/** Some patches and all that share a side with one of them, in order. */
export function withSideNeighbors({ twins }: PatchedSurface, patches: number[]): number[] {
  const sides = patches.flatMap((p) => [3 * p, ...twins.subarray(3 * p, 3 * p + 3)]);
  const found = new Set(sides.filter((side) => side >= 0).map((side) => Math.floor(side / 3)));
  return [...found].sort((a, b) => a - b);
}
