// Castelló, Surface Decimation by Scene Contents, eq. 1 to 4. Face o has n of a view's N pixels, and
// s over all V views. The background counts as one more face. Then
//   H = log N - Σ n log n / N      (eq. 1)
//   I = log V + Σ n log(n / s) / N (eq. 3)
// so a collapse changes only the terms of the faces whose pixels it changes.

import { List, resized } from "../../../kernel/assembly/arrays.ts";

/** The pixels of each face in each view, and how far a measure has moved since `watch`. */
export class Histograms {
  /** A row of views for each face. */
  counts: StaticArray<i32>;
  private isWatching: bool = false;
  private isChanged: StaticArray<bool>;
  private changed: List<i32> = new List<i32>();
  /** A row of terms for each changed face, as they were. */
  private before: StaticArray<f64> = new StaticArray<f64>(0);
  private sums: StaticArray<f64>;
  private nLogN: StaticArray<f64>;

  /** All of each view's `pixels` start as the background, which is face 0. */
  constructor(faces: i32, private views: i32, private pixels: i32, private isMutual: bool) {
    this.counts = new StaticArray<i32>(faces * views).fill(pixels, 0, views);
    this.isChanged = new StaticArray<bool>(faces);
    this.sums = new StaticArray<f64>(views);
    const nLogN = new StaticArray<f64>(pixels + 1);
    for (let n = 1; n <= pixels; n++) nLogN[n] = n * Math.log(n);
    this.nLogN = nLogN;
  }

  @inline
  countOf(face: i32, view: i32): i32 {
    return this.counts[face * this.views + view];
  }

  /** One pixel changes hands. */
  @inline
  move(view: i32, from: i32, to: i32): void {
    if (this.isWatching) {
      if (!this.isChanged[from]) this.remember(from);
      if (!this.isChanged[to]) this.remember(to);
    }
    this.counts[from * this.views + view]--;
    this.counts[to * this.views + view]++;
  }

  watch(): void {
    this.isWatching = true;
  }

  stopWatching(): void {
    for (let i = 0; i < this.changed.length; i++) this.isChanged[this.changed.at(i)] = false;
    this.changed.length = 0;
    this.isWatching = false;
  }

  /** Eq. 4. */
  change(): f64 {
    const views = this.views, sums = this.sums.fill(0);
    for (let i = 0; i < this.changed.length; i++) {
      const face = this.changed.at(i), logTotal = this.logTotal(face);
      for (let view = 0; view < views; view++) {
        sums[view] += this.term(face, view, logTotal) - this.before[i * views + view];
      }
    }
    let change: f64 = 0;
    for (let view = 0; view < views; view++) change += abs(sums[view]);
    return change / this.pixels;
  }

  private remember(face: i32): void {
    const views = this.views, first = this.changed.length * views, logTotal = this.logTotal(face);
    if (first == this.before.length) this.before = resized<f64>(this.before, 2 * first + views);
    for (let view = 0; view < views; view++) {
      this.before[first + view] = this.term(face, view, logTotal);
    }
    this.isChanged[face] = true;
    this.changed.push(face);
  }

  @inline
  private term(face: i32, view: i32, logTotal: f64): f64 {
    const n = this.countOf(face, view);
    return this.nLogN[n] - n * logTotal;
  }

  private logTotal(face: i32): f64 {
    if (!this.isMutual) return 0;
    let total = 0;
    for (let view = 0; view < this.views; view++) total += this.countOf(face, view);
    return total > 0 ? Math.log(total) : 0;
  }
}
