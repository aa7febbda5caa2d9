/** The patches round each base vertex, which a strip goes through. */

/** Patches that follow each other round a base vertex. */
export interface Star {
  /** For each, 3 * patch + its corner at the vertex. The next patch lies across that side. */
  corners: number[];
  /** Whether the last patch meets the first. */
  isClosed: boolean;
}

/**
 * The stars of some patches, in rounds whose stars share no patch. A border or a missing patch cuts
 * a star open, and may cut it in several.
 */
export function starsOf(patches: number[], twins: Int32Array): Star[][] {
  const present = new Set(patches);
  const across = (side: number): number =>
    present.has(Math.floor(twins[side] / 3)) ? twins[side] : -1;
  const turn = (side: number, by: number): number =>
    side < 0 ? -1 : side - side % 3 + (side + by) % 3;

  const rounds: { stars: Star[]; patches: Set<number> }[] = [];
  const seen = new Set<number>();
  for (const corner of patches.flatMap((patch) => [3 * patch, 3 * patch + 1, 3 * patch + 2])) {
    if (seen.has(corner)) continue;
    const corners = [corner];
    let next = turn(across(corner), 1);
    for (; next >= 0 && next !== corner; next = turn(across(next), 1)) corners.push(next);
    const isClosed = next === corner;
    for (let c = across(turn(corner, 2)); !isClosed && c >= 0; c = across(turn(c, 2))) {
      corners.unshift(c);
    }
    for (const member of corners) seen.add(member);

    const members = patchesOf({ corners });
    let round = rounds.find(({ patches }) => !members.some((patch) => patches.has(patch)));
    if (!round) rounds.push(round = { stars: [], patches: new Set() });
    round.stars.push({ corners, isClosed });
    for (const patch of members) round.patches.add(patch);
  }
  return rounds.map(({ stars }) => stars);
}

/** A star's patches. */
export function patchesOf({ corners }: Pick<Star, "corners">): number[] {
  return corners.map((corner) => Math.floor(corner / 3));
}
