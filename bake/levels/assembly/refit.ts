// Section 5.1 of Lambert, Bénard and Guennebaud 2018: moves a level's vertices to shorten its
// difference vectors, by least squares with the weights of their equation 7. Here each pass
// multiplies the last pass's weights, as in Lawson's algorithm, so the fit tends to the least
// maximum; and lengths are taken against each patch's own longest, as each is selected by its own.

import { List } from "../../kernel/assembly/arrays.ts";
import { add, loadVec3, storeVec3 } from "../../kernel/assembly/vec3.ts";
import type { Samples } from "../../metric/assembly/samples.ts";
import { NormalEquations } from "./least_squares.ts";
import { PatchSamples } from "./patch_samples.ts";

export class Refit {
  private patches: List<PatchSamples> = new List<PatchSamples>();
  private indices: List<i32> = new List<i32>();
  private mostSamples: i32 = 0;

  constructor(private positions: StaticArray<f32>, private isFixed: StaticArray<bool>) {}

  /** Adds a patch's samples. `vertices` gives the shared number of each of its own vertices. */
  addPatch(indices: StaticArray<i32>, vertices: StaticArray<i32>, samples: Samples): void {
    this.patches.push(new PatchSamples(this.indices.length / 3, indices.length / 3, samples));
    for (let i = 0; i < indices.length; i++) this.indices.push(vertices[indices[i]]);
    this.mostSamples = max(this.mostSamples, samples.count);
  }

  /** Returns the positions of the best pass, which is never worse than the start. */
  solve(passes: i32): StaticArray<f32> {
    const positions = this.positions, best = StaticArray.slice<f32>(positions);
    const indices = this.indices.toArray(), equations = new NormalEquations(indices, this.isFixed);
    const differences = new StaticArray<v128>(this.mostSamples);
    let leastScore = Infinity;
    for (let pass = 0; pass <= passes; pass++) {
      let score: f64 = 0;
      equations.clear();
      for (let i = 0; i < this.patches.length; i++) {
        const patch = this.patches.at(i), longest = patch.measure(indices, positions, differences);
        score += Math.log(longest);
        if (pass < passes) {
          patch.addTo(equations, differences, patch.reweight(differences, longest));
        }
      }
      if (score < leastScore) {
        leastScore = score;
        memory.copy(changetype<usize>(best), changetype<usize>(positions), 4 * positions.length);
      }
      if (pass == passes) break;
      equations.solve();
      for (let v = 0; v < this.isFixed.length; v++) {
        storeVec3(positions, v, add(loadVec3(positions, v), equations.move[v]));
      }
    }
    return best;
  }
}
