/** The inner vertices of a factor's level, in the pattern's order: a slide, and then a position. */
import { within } from "../byte_stream.ts";
import { Series } from "../entropy/numbers.ts";
import type { Coder } from "../entropy/range_coder.ts";
import type { Level } from "../level.ts";
import { PATCH_UNIT, patternOf, slideQuantum } from "../pattern.ts";
import { halved, Halvings, halvingsFor, Strides } from "./lattices.ts";
import { LocalMap } from "./local_map.ts";
import { Points } from "./points.ts";
import { dot } from "./triple.ts";

/** In squared segments: see `LocalMap.start`. */
const HOLD = 0.25;
/** A surface goes on curving: a vertex rises from its neighbours' plane by this share of theirs. */
const CURVING = 0.75;
/** The axes meet at about 60°, so a miss in u is met by one in v the other way. */
const SKEW = 0.375;

const stencils = new Map<number, number[][]>();

/** For each vertex of a pattern, its earlier neighbours in rising order. */
function stencilsOf(factor: number): number[][] {
  if (stencils.has(factor)) return stencils.get(factor)!;
  const { uvs, indices } = patternOf(factor);
  const earlier = Array.from({ length: uvs.length / 2 }, () => new Set<number>());
  indices.forEach((vertex, i) => {
    for (let k = i - i % 3; k < i - i % 3 + 3; k++) {
      if (indices[k] < vertex) earlier[vertex].add(indices[k]);
    }
  });
  // No triangle of its own uses the centre of factor 1.
  if (factor === 1) earlier[3] = new Set([0, 1, 2]);
  stencils.set(factor, earlier.map((set) => [...set].sort((a, b) => a - b)));
  return stencils.get(factor)!;
}

/** Codes the interiors of a page's factor levels. */
export class PatternInterior {
  readonly #strides: Strides;
  readonly #halvings: Halvings;
  readonly #us: Series;
  readonly #vs: Series;
  readonly #points: Points;
  readonly #map = new LocalMap();
  /** For each vertex, its height over the plane that it was guessed from. */
  #rises = new Float64Array();

  constructor(coder: Coder) {
    this.#strides = new Strides(coder);
    this.#halvings = new Halvings(coder);
    this.#us = new Series(coder);
    this.#vs = new Series(coder);
    this.#points = new Points(coder);
  }

  /** Its outline is known. */
  code(level: Level): void {
    const { factor } = level, stencils = stencilsOf(factor), homes = patternOf(factor).uvs;
    const stride = this.#strides.code(level.positions, 9 * factor, 3 * stencils.length);
    const cell = slideQuantum(factor), segment = PATCH_UNIT / factor;
    this.#map.start(level, HOLD * segment * segment);
    if (this.#rises.length !== stencils.length) this.#rises = new Float64Array(stencils.length);
    for (let vertex = 3 * factor; vertex < stencils.length; vertex++) {
      this.#codeSlide(level.uvs, vertex, stencils[vertex], homes, cell);
      this.#codePosition(level, vertex, stencils[vertex], stride);
    }
  }

  #codeSlide(
    uvs: Uint16Array,
    vertex: number,
    stencil: number[],
    homes: Uint16Array,
    cell: number,
  ): void {
    let sumU = 0, sumV = 0;
    for (const other of stencil) {
      sumU += uvs[2 * other] - homes[2 * other];
      sumV += uvs[2 * other + 1] - homes[2 * other + 1];
    }
    const at = 2 * vertex, slideU = uvs[at] - homes[at], slideV = uvs[at + 1] - homes[at + 1];
    const unit = halved(cell, this.#halvings.code(halvingsFor(cell, slideU, slideV), cell));
    const guessU = sumU / (stencil.length * unit), guessV = sumV / (stencil.length * unit);
    const u = this.#us.code(slideU / unit, guessU, cell / unit);
    const v = this.#vs.code(slideV / unit, guessV - SKEW * (u - guessU), cell / unit);
    uvs[at] = within(homes[at] + unit * u, 0, PATCH_UNIT, "a patch coordinate");
    uvs[at + 1] = within(homes[at + 1] + unit * v, 0, PATCH_UNIT - uvs[at], "a patch coordinate");
  }

  #codePosition(
    { uvs, positions }: Level,
    vertex: number,
    stencil: number[],
    stride: number,
  ): void {
    const map = this.#map, points = this.#points, { guess, normal } = points;
    map.fit(stencil, normal);
    let sum = 0;
    for (const other of stencil) sum += this.#rises[other];
    const du = uvs[2 * vertex] - map.u, dv = uvs[2 * vertex + 1] - map.v;
    const rise = CURVING * sum / stencil.length;
    for (let k = 0; k < 3; k++) {
      guess[k] = map.center[k] + du * map.perU[k] + dv * map.perV[k] + rise * normal[k];
    }
    points.code(positions, vertex, stride, stride);
    this.#rises[vertex] = rise + dot(points.miss, normal);
  }
}
