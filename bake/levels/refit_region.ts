/** Refits one factor for a region of patches: a task for the pool. */
import { MOST_STITCHED_LEVELS } from "../../bundle/pattern.ts";
import { hasFactor, levelAt, type Workshop } from "./level_store.ts";
import type { Sweep } from "./recipe.ts";
import { Refitter } from "./refitter.ts";
import { isInherited, restartLevel, type Rung, startLevel } from "./start_level.ts";
import { sideOf, Stitchings } from "./stitchings.ts";
import { stridesOf } from "./strides.ts";

/** Twin sides hold the same vertices before and after: those on the region's edge stay put. */
export async function refitRegion(
  { workshop, rung, sweep, isFirstSweep, keepsStrides, patches }: {
    workshop: Workshop;
    rung: Rung;
    sweep: Sweep;
    isFirstSweep: boolean;
    /** Whether the levels have been rounded to their strides. */
    keepsStrides: boolean;
    patches: number[];
  },
): Promise<void> {
  const { surface: { twins }, store } = workshop, { index } = rung;
  const refitter = await Refitter.load(workshop, store.factors[index], sweep);
  for (const patch of patches) {
    const level = levelAt(workshop, patch, index);
    const isNew = isFirstSweep && !isInherited(store, rung, patch);
    if (isNew && workshop.isKept) restartLevel(workshop, index, patch, level);
    else if (isNew) startLevel(workshop, rung, patch, level);
    const shapes = new Stitchings(level);
    shapes.fanUndivided();
    if (sweep.stitches && store.endsInSource) stitchToFiner(workshop, shapes, patch, index);
    refitter.add(patch, level, shapes, isNew);
    if (keepsStrides) refitter.setStrides(stridesOf(workshop, patch, index));
  }

  const placeOf = new Map(patches.map((patch, i) => [patch, i]));
  patches.forEach((patch, i) => {
    for (let side = 0; side < 3; side++) {
      const twin = twins[3 * patch + side], neighbor = Math.floor(twin / 3);
      const across = placeOf.get(neighbor) ?? -1;
      if (!hasFactor(store, neighbor, index)) refitter.freeSide(3 * i + side);
      else if (across > i) refitter.freeSide(3 * i + side, 3 * across + twin % 3);
    }
  });
  const errors = refitter.solve();
  // Strides follow these, and twin sides must go on agreeing about them.
  if (keepsStrides) return;
  patches.forEach((patch, i) => store.roughErrors[store.firstLevel[patch] + index] = errors[i]);
}

/** The finer levels are finished by now. A neighbour's last is its source, which outranks all. */
function stitchToFiner(workshop: Workshop, shapes: Stitchings, patch: number, index: number): void {
  for (let side = 0; side < 3; side++) {
    const twin = workshop.surface.twins[3 * patch + side], neighbor = Math.floor(twin / 3);
    if (twin < 0) continue;
    const last = workshop.store.levelCounts[neighbor] - 1;
    for (
      let i = Math.min(index + 1, last);
      i <= Math.min(index + MOST_STITCHED_LEVELS, last);
      i++
    ) {
      shapes.stitch(side, sideOf(levelAt(workshop, neighbor, i), twin % 3, true));
    }
  }
}
