import { Greedy } from "../../collapse/assembly/greedy.ts";
import { NEVER, type Rule } from "../../collapse/assembly/rule.ts";
import type { Surface } from "./surface.ts";

/** Takes a surface down by one rule, the cheapest collapse first. It may be taken further later. */
export class Descent {
  greedy: Greedy;
  private hasBegun: bool = false;

  constructor(public surface: Surface, rule: Rule) {
    this.greedy = new Greedy(surface.mesh, rule);
  }

  /** Sets how many faces the topology should allow for. */
  aimAt(targetFaces: i32): void {
    const hasChanged = this.surface.topology.aimAt(targetFaces);
    if (hasChanged || !this.hasBegun) this.greedy.guessAll();
    this.hasBegun = true;
  }

  reduce(targetFaces: i32): void {
    const surface = this.surface;
    this.aimAt(targetFaces);
    this.greedy.run(targetFaces, NEVER);
    // Stuck. A cut handle frees collapses far from it, so this goes on while anything gives.
    for (let before = -1; surface.mesh.facesLeft > max(targetFaces, 0);) {
      if (surface.mesh.facesLeft == before) break;
      before = surface.mesh.facesLeft;
      surface.isStrict = false;
      this.greedy.guessAll();
      this.greedy.run(targetFaces, NEVER);
    }
    surface.isStrict = true;
  }
}
