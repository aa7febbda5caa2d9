/** What a descent asks of the pool. */
import { nextSide } from "../../bundle/base_page.ts";
import { patternLevel } from "../../bundle/level.ts";
import { hasFactor, levelAt, type Workshop } from "../levels/level_store.ts";
import { SAMPLE_ONLY, type StripRule } from "../levels/recipe.ts";
import { Refitter } from "../levels/refitter.ts";
import { startLevel } from "../levels/start_level.ts";
import { Stitchings } from "../levels/stitchings.ts";
import { patchesOf, type Star } from "../patching/stars.ts";
import { collapseStrip } from "./collapse_strip.ts";
import { copyToLevel, type Lattice, latticeOf } from "./lattice.ts";
import { type LatticeStore, readLattice, writeLattice } from "./lattice_store.ts";

/** The way from one even factor of the ladder down to the next. */
export interface Leg {
  workshop: Workshop;
  lattices: LatticeStore;
  rule: StripRule;
  /** Indices in the ladder. A head start may begin past its end. */
  from: number;
  to: number;
  fromFactor: number;
  /** The patches that go are those that have the factor of this index. */
  takesAllWith: number;
}

/** Gives lattices to patches that have no level at the leg's start. */
export async function startAhead({ leg, patches }: { leg: Leg; patches: number[] }): Promise<void> {
  const { workshop, lattices, from, fromFactor } = leg;
  for (const patch of patches) {
    const level = patternLevel(fromFactor);
    startLevel(workshop, { index: from, inheritsFrom: from }, patch, level);
    const refitter = await Refitter.load(workshop, fromFactor, SAMPLE_ONLY);
    refitter.add(patch, level, new Stitchings(level), true);
    refitter.solve();
    writeLattice(lattices, patch, latticeOf(level));
  }
}

/** Takes a strip out of each star. A patch that has reached the leg's end becomes a level. */
export async function collapseStars({ leg, stars }: { leg: Leg; stars: Star[] }): Promise<void> {
  const { workshop, lattices, rule, from, to, takesAllWith } = leg;
  const { surface, store } = workshop;
  const latticeAt = (patch: number): Lattice => {
    const stored = readLattice(lattices, patch);
    return stored.sizes[0] > 0
      ? stored
      : latticeOf(levelAt(workshop, patch, from), stored.quadrics);
  };
  const isFarSideOpen = (corner: number): boolean =>
    !hasFactor(store, Math.floor(surface.twins[nextSide(corner)] / 3), takesAllWith);

  for (const star of stars) {
    const patches = patchesOf(star);
    const narrowed = await collapseStrip(workshop, rule, {
      ...star,
      lattices: patches.map(latticeAt),
      isFarSideOpen: star.corners.map(isFarSideOpen),
    });
    narrowed.forEach((lattice, i) => {
      const hasArrived = lattice.sizes.every((size) => 2 * size === store.factors[to]);
      if (hasArrived) copyToLevel(lattice, levelAt(workshop, patches[i], to));
      writeLattice(lattices, patches[i], hasArrived ? { ...lattice, sizes: [0, 0, 0] } : lattice);
    });
  }
}
