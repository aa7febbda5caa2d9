/**
 * Outlines' normals, against what the page's own triangles make of them. Where a side has both its
 * patches in the page, or has only one, that is nearly always exact and costs nothing.
 */
import { nextSide } from "../base_page.ts";
import { within } from "../byte_stream.ts";
import { Series } from "../entropy/numbers.ts";
import { type Coder, evenOdds } from "../entropy/range_coder.ts";
import { type Level, outlineSums, sideVertex } from "../level.ts";
import { packDirection } from "../octahedral.ts";
import { Strides } from "./lattices.ts";

/** Where a run of guesses comes from. */
const FROM = { ownCorner: 0, earlierCorner: 1, ownSide: 2, bothSides: 3, earlierSide: 4 };
/** How many patches round a corner are searched, each way. */
const SEARCHED = 8;

/** Codes the normals of a page whose levels are otherwise known. */
export class Normals {
  readonly #exact = evenOdds(Object.keys(FROM).length);
  readonly #corners: Series;
  readonly #sides: Series;
  readonly #strides: Strides;
  readonly #sums = new Map<number, Float64Array>();

  constructor(
    private readonly coder: Coder,
    private readonly levels: Map<number, Level>,
    private readonly twins: Int32Array,
  ) {
    this.#corners = new Series(coder);
    this.#sides = new Series(coder);
    this.#strides = new Strides(coder);
  }

  /** Fills in every `outlineNormals`. */
  code(): void {
    for (const [patch, level] of this.levels) this.#sums.set(patch, outlineSums(level));
    for (const [patch, level] of this.levels) {
      for (let side = 0; side < 3; side++) {
        this.#codeCorner(patch, level, side);
        if (level.sideSegments[side] > 1) this.#codeSide(patch, level, side);
      }
    }
  }

  #codeCorner(patch: number, level: Level, side: number): void {
    const vertex = sideVertex(level, side, 0), sums = this.#sums.get(patch)!, at = 3 * vertex;
    const earlier = this.#earlierAt(3 * patch + side, true) ??
      this.#earlierAt(3 * patch + side, false);
    const guess = earlier ?? packDirection(sums[at], sums[at + 1], sums[at + 2]);
    const from = earlier === undefined ? FROM.ownCorner : FROM.earlierCorner;
    this.#codeRun(level, vertex, [guess], from, this.#corners);
  }

  /** The normal that an earlier patch of the page has at a corner, going one way round it. */
  #earlierAt(corner: number, isAcrossOwnSide: boolean): number | undefined {
    for (let i = 0, at = corner; i < SEARCHED; i++) {
      const twin = this.twins[isAcrossOwnSide ? at : nextSide(nextSide(at))];
      if (twin < 0) return;
      at = isAcrossOwnSide ? nextSide(twin) : twin;
      const level = at < corner - corner % 3 && this.levels.get(Math.floor(at / 3));
      if (level) return normalAt(level, sideVertex(level, at % 3, 0));
    }
  }

  #codeSide(patch: number, level: Level, side: number): void {
    const first = sideVertex(level, side, 0), segments = level.sideSegments[side];
    const twin = this.twins[3 * patch + side], neighbor = Math.floor(twin / 3);
    const across = this.levels.get(neighbor), guesses: number[] = [];
    const own = this.#sums.get(patch)!, other = this.#sums.get(neighbor)!;
    const isPaired = across?.factor === level.factor;
    for (let step = 1, at = 3 * first + 3; step < segments; step++, at += 3) {
      let x = own[at], y = own[at + 1], z = own[at + 2];
      if (isPaired) {
        const vertex = sideVertex(across, twin % 3, segments - step);
        if (neighbor < patch) {
          guesses.push(normalAt(across, vertex));
          continue;
        }
        x += other[3 * vertex], y += other[3 * vertex + 1], z += other[3 * vertex + 2];
      }
      guesses.push(packDirection(x, y, z));
    }
    const from = !isPaired ? FROM.ownSide : neighbor < patch ? FROM.earlierSide : FROM.bothSides;
    this.#codeRun(level, first + 1, guesses, from, this.#sides);
  }

  #codeRun(level: Level, first: number, guesses: number[], from: number, series: Series): void {
    let isExact = guesses.every((guess, i) => guess === normalAt(level, first + i));
    isExact = this.coder.bit(this.#exact, from, isExact);
    const bytes = level.outlineNormals, end = 2 * (first + guesses.length);
    const stride = isExact || from !== FROM.ownSide ? 1 : this.#strides.code(bytes, 2 * first, end);
    for (let i = 0, at = 2 * first; at < end; i++, at++) {
      const guess = guesses[i >> 1] >> 8 * (i & 1) & 255;
      const byte = isExact ? guess : stride * series.code(bytes[at] / stride, guess / stride);
      bytes[at] = within(byte, 0, 255, "a normal");
    }
  }
}

function normalAt({ outlineNormals }: Level, vertex: number): number {
  return outlineNormals[2 * vertex] | outlineNormals[2 * vertex + 1] << 8;
}
