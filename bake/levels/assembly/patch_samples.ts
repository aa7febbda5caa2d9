import {
  add,
  addScaled,
  dot,
  loadVec3,
  scale,
  sub,
  vec3,
  xOf,
  yOf,
  zOf,
} from "../../kernel/assembly/vec3.ts";
import { im, re } from "../../kernel/assembly/complex.ts";
import type { Samples } from "../../metric/assembly/samples.ts";
import type { NormalEquations } from "./least_squares.ts";

/** Equation 7's γ. */
const LEAST_WEIGHT: f32 = 0.02;
/** Added to every weight at each pass. Without it, forgotten samples come back as the longest. */
const FAINTEST: f32 = 5e-3;
/** Positions are rounded to whole steps afterwards, so less error than this is no gain. */
const NEGLIGIBLE: f32 = 0.25;

/** One patch's samples, triangle by triangle, with the importance that each has gathered. */
export class PatchSamples {
  /** Where each triangle's samples end. */
  private end: StaticArray<i32>;
  private weights: StaticArray<v128>;
  private source: StaticArray<v128>;
  private importance: StaticArray<f32>;

  constructor(private firstTriangle: i32, triangleCount: i32, samples: Samples) {
    this.end = new StaticArray<i32>(triangleCount);
    this.weights = new StaticArray<v128>(samples.count);
    this.source = samples.source.toArray();
    this.importance = new StaticArray<f32>(samples.count).fill(1);
    for (let i = 0; i < samples.count; i++) {
      const b = f32(re(samples.weights.at(i))), c = f32(im(samples.weights.at(i)));
      this.weights[i] = vec3(1 - b - c, b, c);
      this.end[samples.triangle.at(i)] = i + 1;
    }
  }

  /** Finds the difference vectors, and returns the longest's length. */
  measure(
    indices: StaticArray<i32>,
    positions: StaticArray<f32>,
    differences: StaticArray<v128>,
  ): f32 {
    let longest = f32x4.splat(NEGLIGIBLE * NEGLIGIBLE);
    for (let t = 0, i = 0; t < this.end.length; t++) {
      const h = 3 * (this.firstTriangle + t), a = loadVec3(positions, indices[h]);
      const toB = sub(loadVec3(positions, indices[h + 1]), a);
      const toC = sub(loadVec3(positions, indices[h + 2]), a);
      for (; i < this.end[t]; i++) {
        const weights = this.weights[i];
        const v = addScaled(
          addScaled(sub(a, this.source[i]), toB, yOf(weights)),
          toC,
          zOf(weights),
        );
        differences[i] = v;
        longest = f32x4.pmax(longest, f32x4.splat(dot(v, v)));
      }
    }
    return sqrt(xOf(longest));
  }

  /** Returns the factor that gives the patch the same say as any other in the sides they share. */
  reweight(differences: StaticArray<v128>, longest: f32): f32 {
    const importance = this.importance, perLongest = f32(1) / longest;
    let energy: f32 = 0;
    for (let i = 0; i < importance.length; i++) {
      const squared = dot(differences[i], differences[i]);
      importance[i] = importance[i] * (LEAST_WEIGHT + sqrt(squared) * perLongest) + FAINTEST;
      energy += importance[i] * (squared + NEGLIGIBLE * NEGLIGIBLE);
    }
    return 1 / energy;
  }

  addTo(equations: NormalEquations, differences: StaticArray<v128>, share: f32): void {
    const zero = f32x4.splat(0);
    for (let t = 0, i = 0; t < this.end.length; t++) {
      let squares = zero, products = zero, pullA = zero, pullB = zero, pullC = zero;
      for (; i < this.end[t]; i++) {
        const weights = this.weights[i], weighted = scale(weights, share * this.importance[i]);
        squares = add(squares, f32x4.mul(weighted, weights));
        products = add(
          products,
          f32x4.mul(weighted, v128.shuffle<f32>(weights, weights, 1, 2, 0, 3)),
        );
        pullA = addScaled(pullA, differences[i], xOf(weighted));
        pullB = addScaled(pullB, differences[i], yOf(weighted));
        pullC = addScaled(pullC, differences[i], zOf(weighted));
      }
      equations.addTriangle(this.firstTriangle + t, squares, products, pullA, pullB, pullC);
    }
  }
}
