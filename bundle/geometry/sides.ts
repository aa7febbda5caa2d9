/** The vertices along a side: how far along it each lies, and then where. */
import { within } from "../byte_stream.ts";
import { Series } from "../entropy/numbers.ts";
import type { Coder } from "../entropy/range_coder.ts";
import { type Level, sideTAt, sideVertex, SOURCE_FACTOR } from "../level.ts";
import { PATCH_UNIT, slideQuantum, stepT } from "../pattern.ts";
import { Cells, halved, Halvings, halvingsFor, Strides } from "./lattices.ts";
import { Points } from "./points.ts";
import { distance, dot, normalize, type Triple, triple } from "./triple.ts";

/** How much of its heading a side keeps. For the rest, it makes for its end. */
const CARRY = { pattern: 0.5, source: 0.75 };
/** A heading holds to the last one as if over this share of a segment. */
const HOLD = 0.5;
/** A miss grows with the way gone plus so many strides, or in a source level, segments. */
const SLACK = { pattern: 128, source: 0.25 };

/** Takes a side from its twin, which runs the other way. */
export function copySide(level: Level, side: number, from: Level, fromSide: number): void {
  const segments = level.sideSegments[side];
  for (let step = 1; step < segments; step++) {
    const vertex = sideVertex(level, side, step),
      twin = sideVertex(from, fromSide, segments - step);
    for (let k = 0; k < 3; k++) level.positions[3 * vertex + k] = from.positions[3 * twin + k];
    setT(level, side, step, PATCH_UNIT - sideTAt(from, fromSide, segments - step));
  }
}

/** Puts a vertex of the outline at `t` along its side. */
export function setT(level: Level, side: number, step: number, t: number): void {
  within(t, 0, PATCH_UNIT, "a place on a side");
  const at = 2 * sideVertex(level, side, step);
  level.uvs[at] = side === 0 ? t : side === 1 ? PATCH_UNIT - t : 0;
  level.uvs[at + 1] = side === 0 ? 0 : side === 1 ? t : PATCH_UNIT - t;
}

/** Codes the sides of a page's factor levels, or those of its source levels. */
export class Sides {
  readonly #cells: Cells;
  readonly #strides: Strides;
  readonly #halvings: Halvings;
  readonly #ts: Series;
  readonly #points: Points;
  readonly #heading = triple();

  constructor(coder: Coder) {
    this.#cells = new Cells(coder);
    this.#strides = new Strides(coder);
    this.#halvings = new Halvings(coder);
    this.#ts = new Series(coder);
    this.#points = new Points(coder);
  }

  /** The corners are known. `up` is roughly the surface's normal there, of any length. */
  code(level: Level, side: number, up: Triple): void {
    const { positions, factor } = level, segments = level.sideSegments[side];
    if (segments === 1) return;
    const first = sideVertex(level, side, 0);
    if (factor === SOURCE_FACTOR) {
      this.#codeGaps(level, side);
      const segment = distance(positions, first, sideVertex(level, side, segments)) / segments;
      this.#codePositions(level, side, up, 1, CARRY.source, SLACK.source * segment + 1);
    } else {
      this.#codeSlides(level, side);
      const stride = this.#strides.code(positions, 3 * (first + 1), 3 * (first + factor));
      this.#codePositions(level, side, up, stride, CARRY.pattern, SLACK.pattern * stride);
    }
  }

  #codeGaps(level: Level, side: number): void {
    const segments = level.sideSegments[side], first = sideVertex(level, side, 0);
    const cell = this.#cells.code(
      level.uvs,
      Math.min(side, 1),
      first + 1,
      first + segments,
      segments,
    );
    for (let step = 1, last = 0; step < segments; step++) {
      const t = sideTAt(level, side, step), even = (PATCH_UNIT - last) / (segments - step + 1);
      const unit = halved(cell, this.#halvings.code(halvingsFor(cell, t), cell));
      last = unit * this.#ts.code(t / unit, (last + even) / unit, PATCH_UNIT / segments / unit);
      setT(level, side, step, last);
    }
  }

  #codeSlides(level: Level, side: number): void {
    const { factor } = level, cell = slideQuantum(factor);
    for (let step = 1, last = 0; step < factor; step++) {
      const home = stepT(step, factor), slide = sideTAt(level, side, step) - home;
      const unit = halved(cell, this.#halvings.code(halvingsFor(cell, slide), cell));
      const guess = last * (factor - step) / (factor - step + 1);
      last = unit * this.#ts.code(slide / unit, guess / unit, cell / unit);
      setT(level, side, step, home + last);
    }
  }

  #codePositions(
    level: Level,
    side: number,
    up: Triple,
    stride: number,
    carry: number,
    slack: number,
  ): void {
    const p = level.positions, segments = level.sideSegments[side], points = this.#points;
    const first = sideVertex(level, side, 0), end = 3 * sideVertex(level, side, segments);
    const { guess, normal, tangent } = points, heading = this.#heading;
    const hold = HOLD * PATCH_UNIT / segments;
    for (let k = 0; k < 3; k++) heading[k] = (p[end + k] - p[3 * first + k]) / PATCH_UNIT;
    for (let step = 1, last = 0; step < segments; step++) {
      const t = sideTAt(level, side, step), gap = Math.abs(t - last), from = 3 * (first + step - 1);
      const perLeft = 1 / (PATCH_UNIT - last + 1), kept = carry * (1 - gap * perLeft);
      for (let k = 0; k < 3; k++) {
        const straight = (p[end + k] - p[from + k]) * perLeft;
        tangent[k] = gap * (straight + kept * (heading[k] - straight));
        guess[k] = p[from + k] + tangent[k];
      }
      const way = Math.sqrt(dot(tangent, tangent));
      normalize(tangent);
      const lean = dot(up, tangent);
      for (let k = 0; k < 3; k++) normal[k] = up[k] - lean * tangent[k];
      normalize(normal);
      points.code(p, first + step, stride, way + slack);
      for (let k = 0; k < 3; k++) {
        heading[k] = (hold * heading[k] + (p[from + 3 + k] - p[from + k])) / (hold + gap);
      }
      last = t;
    }
  }
}
