// Section 5.1 of Lambert, Bénard and Guennebaud 2018: moves a level's vertices to shorten its
// difference vectors, by least squares with the weights of their equation 7. Here each pass
// multiplies the last pass's weights, as in Lawson's algorithm, so the fit tends to the least
// maximum; and lengths are taken against each patch's own longest, as each is selected by its own.

import { List } from "../../kernel/assembly/arrays.ts";
import { im, re } from "../../kernel/assembly/complex.ts";
import {
  add,
  addScaled,
  dot,
  loadVec3,
  scale,
  storeVec3,
  sub,
  vec3,
  xOf,
  yOf,
  zOf,
} from "../../kernel/assembly/vec3.ts";
import type { Samples } from "../../metric/assembly/overlay.ts";
import { NormalEquations } from "./least_squares.ts";

/** Equation 7's γ. */
const LEAST_WEIGHT: f32 = 0.02;
/** No sample fades further than this against the heaviest, so that it can come back. */
const FAINTEST: f32 = 1e-3;
/** Positions are rounded to whole steps afterwards, so less error than this is no gain. */
const NEGLIGIBLE: f32 = 0.25;

export class Refit {
  private indices: List<i32> = new List<i32>();
  /** Where each patch's samples end. */
  private patchEnd: List<i32> = new List<i32>();
  private triangle: List<i32> = new List<i32>();
  private weights: List<v128> = new List<v128>();
  private source: List<v128> = new List<v128>();

  constructor(private positions: StaticArray<f32>, private isFixed: StaticArray<bool>) {}

  /** Adds a patch's samples. `vertices` gives the shared number of each of its own vertices. */
  addPatch(indices: StaticArray<i32>, vertices: StaticArray<i32>, samples: Samples): void {
    const firstTriangle = this.indices.length / 3;
    for (let i = 0; i < indices.length; i++) this.indices.push(vertices[indices[i]]);
    for (let i = 0; i < samples.count; i++) {
      const b = f32(re(samples.weights.at(i))), c = f32(im(samples.weights.at(i)));
      this.triangle.push(firstTriangle + samples.triangle.at(i));
      this.weights.push(vec3(1 - b - c, b, c));
      this.source.push(samples.source.at(i));
    }
    this.patchEnd.push(this.triangle.length);
  }

  /** Returns the positions of the best pass, which is never worse than the start. */
  solve(passes: i32): StaticArray<f32> {
    const positions = this.positions, best = StaticArray.slice<f32>(positions);
    const equations = new NormalEquations(this.indices.toArray(), this.isFixed);
    const importance = new StaticArray<f32>(this.triangle.length).fill(1);
    const differences = new StaticArray<v128>(this.triangle.length);
    let leastScore = Infinity;
    for (let pass = 0; pass <= passes; pass++) {
      let score: f64 = 0;
      equations.clear();
      for (
        let patch = 0, first = 0;
        patch < this.patchEnd.length;
        first = this.patchEnd.at(patch++)
      ) {
        const end = this.patchEnd.at(patch), longest = this.measure(first, end, differences);
        score += Math.log(longest);
        if (pass == passes) continue;
        const share = reweight(first, end, differences, pass == 0 ? 0 : longest, importance);
        for (let i = first; i < end; i++) {
          equations.add(
            this.triangle.at(i),
            this.weights.at(i),
            differences[i],
            share * importance[i],
          );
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

  /** Finds some samples' difference vectors, and returns the longest's length. */
  private measure(first: i32, end: i32, differences: StaticArray<v128>): f32 {
    const indices = this.indices.values, positions = this.positions;
    let longest = f32x4.splat(NEGLIGIBLE * NEGLIGIBLE);
    for (let i = first; i < end; i++) {
      const h = 3 * this.triangle.at(i), weights = this.weights.at(i), source = this.source.at(i);
      let v = scale(sub(loadVec3(positions, indices[h]), source), xOf(weights));
      v = addScaled(v, sub(loadVec3(positions, indices[h + 1]), source), yOf(weights));
      v = addScaled(v, sub(loadVec3(positions, indices[h + 2]), source), zOf(weights));
      differences[i] = v;
      longest = f32x4.pmax(longest, f32x4.splat(dot(v, v)));
    }
    return sqrt(xOf(longest));
  }
}

/**
 * Updates one patch's weights, unless `longest` is zero. Returns the factor that gives the patch
 * the same say as any other in the sides that they share.
 */
function reweight(
  first: i32,
  end: i32,
  differences: StaticArray<v128>,
  longest: f32,
  importance: StaticArray<f32>,
): f32 {
  let energy: f32 = 0;
  for (let i = first; i < end; i++) {
    const squared = dot(differences[i], differences[i]);
    if (longest > 0) {
      const weight = importance[i] * (LEAST_WEIGHT + sqrt(squared) / longest);
      importance[i] = select(weight, FAINTEST, weight > FAINTEST);
    }
    energy += importance[i] * (squared + NEGLIGIBLE * NEGLIGIBLE);
  }
  return 1 / energy;
}
