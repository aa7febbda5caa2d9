import type { List } from "../../kernel/assembly/arrays.ts";
import { im, plus, re, scaled } from "../../kernel/assembly/complex.ts";
import { add, addScaled, dot, scale, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";
import type { Samples } from "../../metric/assembly/samples.ts";
import { type Corner, Facet } from "./elements.ts";
import type { Sheet } from "./sheet.ts";

/** Equation 7's γ. */
const LEAST_WEIGHT: f32 = 0.02;
/** Added to every weight at each pass. Without it, forgotten samples come back as the longest. */
const FAINTEST: f32 = 0.01;
/** Positions are rounded to whole steps afterwards, so less error than this is no gain. */
const NEGLIGIBLE: f32 = 0.25;
/** More fit no better, so long as those with the longest difference vectors are among them. */
const SAMPLES_PER_TRIANGLE: f32 = 24;
/** A pass moves no vertex past its neighbours, so a sample is never far from where it was. */
const LONGEST_WALK = 6;

/** Of a triangle's samples, weighted: see `Corner`. The first two have a corner in each lane. */
class Sums {
  squares: v128 = f32x4.splat(0);
  products: v128 = f32x4.splat(0);
  pullA: v128 = f32x4.splat(0);
  pullB: v128 = f32x4.splat(0);
  pullC: v128 = f32x4.splat(0);

  @inline
  add(weight: f32, barycentric: v128, difference: v128): void {
    const weighted = scale(barycentric, weight);
    const next = v128.shuffle<f32>(barycentric, barycentric, 1, 2, 0, 3);
    this.squares = add(this.squares, f32x4.mul(weighted, barycentric));
    this.products = add(this.products, f32x4.mul(weighted, next));
    this.pullA = addScaled(this.pullA, difference, xOf(weighted));
    this.pullB = addScaled(this.pullB, difference, yOf(weighted));
    this.pullC = addScaled(this.pullC, difference, zOf(weighted));
  }

  moveTo(facet: Facet, share: f32): void {
    const squares = scale(this.squares, share), products = scale(this.products, share);
    setSums(facet.a, xOf(squares), xOf(products), scale(this.pullA, share));
    setSums(facet.b, yOf(squares), yOf(products), scale(this.pullB, share));
    setSums(facet.c, zOf(squares), zOf(products), scale(this.pullC, share));
    this.squares =
      this.products =
      this.pullA =
      this.pullB =
      this.pullC =
        f32x4.splat(0);
  }
}

function setSums(corner: Corner, square: f32, product: f32, pull: v128): void {
  corner.square = square;
  corner.product = product;
  corner.pull = pull;
}

function isAtVertex(weights: v128): bool {
  return i64x2.all_true(f64x2.eq(f64x2.nearest(weights), weights));
}

/** Points of one patch's source, with the importance that each has gathered. */
export class PatchSamples {
  /** As of the last pass: the longest difference vector, and the weighted mean of their squares. */
  longest: f32 = NEGLIGIBLE;
  meanSquare: f32 = 0;
  private source!: StaticArray<v128>;
  private u!: StaticArray<f32>;
  private v!: StaticArray<f32>;
  private facets!: StaticArray<Facet>;
  private importance!: StaticArray<f32>;
  private sums: StaticArray<Sums>;

  constructor(public sheet: Sheet) {
    this.sums = new StaticArray<Sums>(sheet.facets.length);
    for (let t = 0; t < sheet.facets.length; t++) this.sums[t] = new Sums();
  }

  /** Takes enough of an overlay's corners. `differences` and `chosen` are room to work in. */
  choose(samples: Samples, differences: List<v128>, chosen: List<i32>): void {
    differences.length = chosen.length = 0;
    this.longest = max(samples.addDifferences(this.sheet.level, differences), NEGLIGIBLE);
    const perLongest = f32(2) / (this.longest * this.longest);
    const share = SAMPLES_PER_TRIANGLE * f32(this.sums.length) / f32(samples.count);
    for (let i = 0, owed: f32 = 0; i < samples.count; i++) {
      const urgency = dot(differences.at(i), differences.at(i)) * perLongest;
      owed += share + urgency * urgency;
      // Without its own sample, a vertex could fly off unseen to lever one at a triangle's far end.
      if (owed >= 1 || isAtVertex(samples.weights.at(i))) chosen.push(i);
      if (owed >= 1) owed = min<f32>(owed - 1, 0.5);
    }

    const count = chosen.length;
    this.source = new StaticArray<v128>(count);
    this.u = new StaticArray<f32>(count);
    this.v = new StaticArray<f32>(count);
    this.facets = new StaticArray<Facet>(count);
    this.importance = new StaticArray<f32>(count).fill(1);
    for (let i = 0; i < count; i++) {
      const facet = this.sheet.facets[samples.triangle.at(chosen.at(i))];
      const weights = samples.weights.at(chosen.at(i));
      const uv = plus(
        scaled(facet.a.vertex.uv, 1 - re(weights) - im(weights)),
        plus(scaled(facet.b.vertex.uv, re(weights)), scaled(facet.c.vertex.uv, im(weights))),
      );
      this.source[i] = samples.source.at(chosen.at(i));
      this.u[i] = f32(re(uv));
      this.v[i] = f32(im(uv));
      this.facets[i] = facet;
    }
  }

  /** Measures and reweights the samples, and leaves their sums in their triangles' corners. */
  gather(haveSlid: bool): void {
    const source = this.source, us = this.u, vs = this.v, facets = this.facets;
    const importance = this.importance, sums = this.sums, perLongest = f32(1) / this.longest;
    let energy: f32 = 0, total: f32 = 0, longest = f32x4.splat(NEGLIGIBLE * NEGLIGIBLE);
    this.sheet.update();
    for (let i = 0; i < facets.length; i++) {
      const u = us[i], v = vs[i];
      if (haveSlid) facets[i] = Facet.walk(facets[i], u, v, LONGEST_WALK);
      const facet = facets[i], difference = facet.differenceFrom(source[i], u, v);
      const squared = dot(difference, difference);
      const weight = importance[i] * (LEAST_WEIGHT + sqrt(squared) * perLongest) + FAINTEST;
      importance[i] = weight;
      longest = f32x4.pmax(longest, f32x4.splat(squared));
      energy += weight * squared;
      total += weight;
      sums[facet.index].add(weight, facet.weightsAt(u, v), difference);
    }
    this.longest = sqrt(xOf(longest));
    this.meanSquare = energy / total + NEGLIGIBLE * NEGLIGIBLE;
    // Gives the patch the same say as any other in the sides that they share.
    const share = f32(1) / (total * this.meanSquare);
    for (let t = 0; t < sums.length; t++) sums[t].moveTo(this.sheet.facets[t], share);
  }
}
