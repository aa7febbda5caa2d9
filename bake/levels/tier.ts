/** One factor's levels of all the patches that have it, while they are being made. */
import type { Level } from "../../bundle/level.ts";
import { MOST_STITCHED_LEVELS } from "../../bundle/pattern.ts";
import { defineTask } from "../workers/task.ts";
import { Turns } from "../workers/turns.ts";
import type { Sweep } from "./recipe.ts";
import { type PatchToRefit, refitRegion } from "./refit_region.ts";
import { splitsOf } from "./regions.ts";
import { startLevel } from "./start_level.ts";
import { sideOf } from "./stitchings.ts";
import type { Workshop } from "./workshop.ts";

const REFIT_REGION = defineTask(import.meta.resolve("./refit_region.ts"), refitRegion);

/** Every patch's levels, of which those after `index` are finished. */
export interface FinerLevels {
  levels: Level[][];
  index: number;
}

/** Twin sides hold the same vertices at all times. */
export class Tier {
  /** The patches whose interiors have no positions yet. */
  readonly #unsampled = new Set<number>();

  constructor(
    private readonly workshop: Workshop,
    private readonly factor: number,
    readonly levels: Map<number, Level> = new Map(),
  ) {}

  /** Gives a level to each of `patches` that has none. `refit` or `sample` must follow. */
  start(patches: number[]): void {
    for (const patch of patches.filter((patch) => !this.levels.has(patch))) {
      this.levels.set(patch, startLevel(this.workshop, patch, this.factor, this.levels));
      this.#unsampled.add(patch);
    }
  }

  /** Puts the interiors of new levels on the source. */
  sample(): Promise<void> {
    return this.#sweep([...this.#unsampled], [{ passes: 0, slides: false, stitches: false }]);
  }

  /** With `finer`, a sweep may also fit the ways that a ring is stitched to those levels. */
  refit(sweeps: Sweep[], finer?: FinerLevels): Promise<void> {
    return this.#sweep([...this.levels.keys()], sweeps, finer);
  }

  async #sweep(patches: number[], sweeps: Sweep[], finer?: FinerLevels): Promise<void> {
    const { surface, grid, pool } = this.workshop;
    const visit = async (region: number[], sweep: Sweep): Promise<void> => {
      const patches = region.map((patch) =>
        this.#toRefit(patch, sweep.stitches ? finer : undefined)
      );
      const moved = await pool.run(REFIT_REGION, {
        surface,
        grid,
        factor: this.factor,
        sweep,
        patches,
      });
      region.forEach((patch, i) => Object.assign(this.levels.get(patch)!, moved[i]));
    };
    const turns = new Turns();
    await Promise.all(
      splitsOf(surface, patches, sweeps.length).flatMap((regions, i) =>
        regions.map((region) => turns.take(region, () => visit(region, sweeps[i])))
      ),
    );
  }

  #toRefit(patch: number, finer?: FinerLevels): PatchToRefit {
    const twins = [...this.workshop.surface.twins.subarray(3 * patch, 3 * patch + 3)];
    const { uvs, positions } = this.levels.get(patch)!;
    return {
      patch,
      uvs,
      positions,
      isNew: this.#unsampled.delete(patch),
      isOpen: twins.map((twin) => !this.levels.has(Math.floor(twin / 3))),
      stitchedTo: twins.map((twin) =>
        twin < 0 || !finer ? [] : stitchedLevels(finer, Math.floor(twin / 3))
          .map((level) => sideOf(level, twin % 3, true))
      ),
    };
  }
}

/** A neighbour's last level is its source, which is finer than any factor. */
function stitchedLevels({ levels, index }: FinerLevels, neighbor: number): Level[] {
  const first = Math.min(index + 1, levels[neighbor].length - 1);
  return levels[neighbor].slice(first, index + 1 + MOST_STITCHED_LEVELS);
}
