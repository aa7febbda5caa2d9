/** Steps 9 to 14 of Algorithm 1 in Lambert, Bénard and Guennebaud 2018, on the pool. */
import { triangleCount } from "../../bundle/pattern.ts";
import { hasFactor, patchesWith, type Workshop } from "../levels/level_store.ts";
import type { StripRule } from "../levels/recipe.ts";
import type { Rung } from "../levels/start_level.ts";
import { pieceTriangles } from "../patching/patched_surface.ts";
import { patchesOf, starsOf } from "../patching/stars.ts";
import { batchesOf } from "../runs.ts";
import { defineTask } from "../workers/task.ts";
import { Turns } from "../workers/turns.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";
import { collapseStars, type Leg, startAhead } from "./descent_tasks.ts";
import { createLattices, type LatticeStore } from "./lattice_store.ts";

const START_AHEAD = defineTask(import.meta.resolve("./descent_tasks.ts"), startAhead);
const COLLAPSE_STARS = defineTask(import.meta.resolve("./descent_tasks.ts"), collapseStars);
/** Of lattices and pieces together. */
const TRIANGLES_PER_TASK = 20_000;

/**
 * Patches on their way down the even factors, with a strip round every base vertex at each. A patch
 * joins at its finest level; or with a head start, at the factor above, so that strips also spread
 * the finest level's vertices by where the detail is.
 */
export class Descent {
  /** The ladder's factors, and one more with about twice the triangles of the last. */
  readonly #factors: number[];
  readonly #lattices: LatticeStore;

  constructor(
    private readonly workshop: Workshop,
    private readonly rule: StripRule,
    private readonly headStartUpTo: number,
    private readonly pool: WorkerPool,
  ) {
    const { store } = workshop;
    this.#factors = [...store.factors, 2 * Math.ceil(store.factors.at(-1)! / Math.SQRT2)];
    const firstFactors = Array.from(store.levelCounts, (_, patch) => {
      const finest = store.factors.findLastIndex((f, i) =>
        f % 2 === 0 && hasFactor(store, patch, i)
      );
      if (finest < 0) return 0;
      return this.#factors[this.#hasHeadStart(finest) ? this.#evenAbove(finest) : finest];
    });
    this.#lattices = createLattices(firstFactors, rule === "qem");
  }

  /** Collapses strips from the even factor above `index`, whose levels must be finished. */
  async reach(index: number): Promise<Rung | undefined> {
    if (this.#factors[index] % 2 === 1) return;
    const { workshop, rule, pool } = this;
    const from = this.#evenAbove(index), fromFactor = this.#factors[from];
    const takesAllWith = this.#hasHeadStart(index) ? index : from;
    const leg: Leg = {
      workshop,
      lattices: this.#lattices,
      rule,
      from,
      to: index,
      fromFactor,
      takesAllWith,
    };
    const weightOf = (patch: number): number =>
      triangleCount(fromFactor) + pieceTriangles(workshop.surface, patch);

    const members = patchesWith(workshop.store, takesAllWith);
    const early = members.filter((patch) => !hasFactor(workshop.store, patch, from));
    await Promise.all(
      batchesOf(early, TRIANGLES_PER_TASK, weightOf).map((patches) =>
        pool.run(START_AHEAD, { leg, patches })
      ),
    );

    const batches = starsOf(members, workshop.surface.twins).flatMap((round) =>
      batchesOf(
        round,
        TRIANGLES_PER_TASK,
        (star) => patchesOf(star).reduce((sum, patch) => sum + weightOf(patch), 0),
      )
    );
    const turns = new Turns();
    const tasks: Promise<void>[] = [];
    for (let factor = fromFactor; factor > this.#factors[index]; factor -= 2) {
      for (const stars of batches) {
        tasks.push(
          turns.take(stars.flatMap(patchesOf), () => pool.run(COLLAPSE_STARS, { leg, stars })),
        );
      }
    }
    await Promise.all(tasks);
    return { index, inheritsFrom: takesAllWith };
  }

  #hasHeadStart(index: number): boolean {
    return this.#factors[index] <= this.headStartUpTo;
  }

  #evenAbove(index: number): number {
    return this.#factors.findIndex((factor, i) => i > index && factor % 2 === 0);
  }
}
