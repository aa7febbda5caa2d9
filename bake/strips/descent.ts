/** Steps 9 to 14 of Algorithm 1 in Lambert, Bénard and Guennebaud 2018, on the pool. */
import type { Level } from "../../bundle/level.ts";
import { triangleCount } from "../../bundle/pattern.ts";
import type { StripRule } from "../levels/recipe.ts";
import type { Workshop } from "../levels/workshop.ts";
import { pieceTriangles } from "../patching/patched_surface.ts";
import { runsOf } from "../runs.ts";
import { defineTask } from "../workers/task.ts";
import { Turns } from "../workers/turns.ts";
import { collapseStars } from "./collapse_stars.ts";
import { type Lattice, latticeOf, levelOf } from "./lattice.ts";
import { patchesOf, type Star, starsOf } from "./stars.ts";

const COLLAPSE_STARS = defineTask(import.meta.resolve("./collapse_stars.ts"), collapseStars);
/** Of lattices and pieces together. */
const TRIANGLES_PER_TASK = 20_000;

/** Patches on their way down the even factors, a strip round every base vertex at each. */
export class Descent {
  readonly #lattices = new Map<number, Lattice>();
  #factor = 0;

  constructor(private readonly workshop: Workshop, private readonly rule: StripRule) {}

  /** Goes on from these levels, by patch, which have one factor. More patches may join so. */
  resume(levels: Map<number, Level>): void {
    for (const [patch, level] of levels) {
      this.#lattices.set(patch, latticeOf(level, this.#lattices.get(patch)?.quadrics));
      this.#factor = level.factor;
    }
  }

  /** Collapses strips down to `factor`, and returns the levels there. */
  async reach(factor: number): Promise<Map<number, Level>> {
    const batches = this.#batches();
    const turns = new Turns();
    const tasks: Promise<void>[] = [];
    for (; this.#factor > factor; this.#factor -= 2) {
      for (const stars of batches) {
        tasks.push(turns.take(stars.flatMap(patchesOf), () => this.#collapse(stars)));
      }
    }
    await Promise.all(tasks);
    return new Map([...this.#lattices].map(([patch, lattice]) => [patch, levelOf(lattice)]));
  }

  /** The stars of a batch share no patch. */
  #batches(): Star[][] {
    const { surface } = this.workshop;
    const weightOf = (star: Star): number =>
      patchesOf(star).reduce(
        (sum, patch) => sum + triangleCount(this.#factor) + pieceTriangles(surface, patch),
        0,
      );
    return starsOf([...this.#lattices.keys()], surface.twins).flatMap((round) =>
      runsOf(round.length, TRIANGLES_PER_TASK, (i) => weightOf(round[i]))
        .map((run) => run.map((i) => round[i]))
    );
  }

  async #collapse(stars: Star[]): Promise<void> {
    const { surface, grid, pool } = this.workshop;
    const acrossFrom = (corner: number): number =>
      Math.floor(surface.twins[corner - corner % 3 + (corner + 1) % 3] / 3);
    const narrowed = await pool.run(COLLAPSE_STARS, {
      surface,
      grid,
      rule: this.rule,
      stars: stars.map((star) => ({
        ...star,
        lattices: patchesOf(star).map((patch) => this.#lattices.get(patch)!),
        isFarSideOpen: star.corners.map((corner) => !this.#lattices.has(acrossFrom(corner))),
      })),
    });
    stars.forEach((star, s) => {
      patchesOf(star).forEach((patch, i) => this.#lattices.set(patch, narrowed[s][i]));
    });
  }
}
