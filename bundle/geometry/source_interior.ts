/**
 * The inner vertices of a source level, as its front reaches them: a position, and then patch
 * coordinates, which the position all but gives away.
 */
import { within } from "../byte_stream.ts";
import { Series } from "../entropy/numbers.ts";
import type { Coder } from "../entropy/range_coder.ts";
import { type Level, outlineLength, patternLevel, sideVertex } from "../level.ts";
import { PATCH_UNIT } from "../pattern.ts";
import type { Node } from "./front.ts";
import { Cells, halved, Halvings, halvingsFor } from "./lattices.ts";
import { LocalMap } from "./local_map.ts";
import { Points } from "./points.ts";
import { cross, distance, dot, triple } from "./triple.ts";

/** In squared edges: see `LocalMap.start`. */
const HOLD = 1 / 16;
/** Weights for a scan. They are learnt from there, so a regular grid finds its parallelograms. */
const FIRST_WEIGHTS = [0.5, 0.3125, -0.1875, 0, 0.125, 0.375];
const LEARNING_RATE = 1 / 16;

/** Codes the inner vertices of a page's source levels. */
export class SourceInterior {
  readonly #cells: Cells;
  readonly #halvings: Halvings;
  readonly #coordinates: Series;
  readonly #points: Points;
  readonly #map = new LocalMap();
  /** By how many ends of the gate are on the outline. */
  readonly #weights = [0, 1, 2].map(() => Float64Array.from(FIRST_WEIGHTS));
  readonly #stencil = [0, 0, 0, 0, 0, 0];
  /** From the gate's start to the rest of the stencil; and last, straight into the open. */
  readonly #arms = FIRST_WEIGHTS.map(triple);
  readonly #offset = triple();
  #level = patternLevel(1);
  #cellU = 1;
  #cellV = 1;
  #edge = 0.5;

  constructor(coder: Coder) {
    this.#cells = new Cells(coder);
    this.#halvings = new Halvings(coder);
    this.#coordinates = new Series(coder);
    this.#points = new Points(coder);
  }

  /** Begins a level whose outline is known. */
  start(level: Level): void {
    const { positions, uvs, sideSegments, indices } = this.#level = level;
    const outline = outlineLength(level), vertices = uvs.length / 2;
    if (vertices === outline) return;
    this.#cellU = this.#cells.code(uvs, 0, outline, vertices, sideSegments[0]);
    this.#cellV = this.#cells.code(uvs, 1, outline, vertices, sideSegments[2]);
    this.#map.start(level, HOLD * PATCH_UNIT * PATCH_UNIT / (indices.length / 3));
    const b = sideVertex(level, 1, 0), c = sideVertex(level, 2, 0);
    const round = distance(positions, 0, b) + distance(positions, b, c) + distance(positions, c, 0);
    // Cuts make about two segments of a side for each edge's length.
    this.#edge = 2 * round / outline + 1;
  }

  /** Codes the vertex that makes a triangle with the edge from `gate` to the next node. */
  place(vertex: number, gate: Node): void {
    const { previous, next } = gate, stencil = this.#stencil;
    stencil[0] = gate.vertex;
    stencil[1] = next.vertex;
    stencil[2] = previous.vertex;
    stencil[3] = gate.behind;
    stencil[4] = previous.behind;
    stencil[5] = next.next.vertex;
    this.#map.fit(stencil, this.#points.normal);
    const nearness = this.#codePosition(vertex);
    this.#codeCoordinates(vertex, nearness);
  }

  /** Returns 0, 1 or 2, the more the nearer it lies to the gate's ends. */
  #codePosition(vertex: number): number {
    const p = this.#level.positions, points = this.#points, { guess, miss } = points;
    const stencil = this.#stencil, arms = this.#arms, edge = this.#edge;
    const from = stencil[0], to = stencil[1], outline = outlineLength(this.#level);
    for (let i = 0; i < 5; i++) {
      for (let k = 0; k < 3; k++) arms[i][k] = p[3 * stencil[i + 1] + k] - p[3 * from + k];
    }
    const reach = edge / (distance(p, from, to) + 1);
    cross(arms[5], points.normal, arms[0]);
    for (let k = 0; k < 3; k++) arms[5][k] *= reach;

    const weights = this.#weights[Number(from < outline) + Number(to < outline)];
    let x = p[3 * from], y = p[3 * from + 1], z = p[3 * from + 2], power = 1;
    for (let i = 0; i < arms.length; i++) {
      const arm = arms[i];
      x += weights[i] * arm[0], y += weights[i] * arm[1], z += weights[i] * arm[2];
      power += dot(arm, arm);
    }
    guess[0] = x, guess[1] = y, guess[2] = z;
    points.code(p, vertex, 1, edge);

    // Normalised least mean squares, in which a wild miss counts for no more than a tame one.
    const rate = LEARNING_RATE / (power + dot(miss, miss));
    for (let i = 0; i < arms.length; i++) weights[i] += rate * dot(miss, arms[i]);
    const near = Math.min(distance(p, vertex, from), distance(p, vertex, to));
    return Number(near < edge / 2) + Number(near < edge / 4);
  }

  #codeCoordinates(vertex: number, nearness: number): void {
    const { uvs, positions } = this.#level, map = this.#map, { perU, perV } = map;
    const offset = this.#offset, at = 2 * vertex;
    for (let k = 0; k < 3; k++) offset[k] = positions[3 * vertex + k] - map.center[k];
    const uu = dot(perU, perU), uv = dot(perU, perV), vv = dot(perV, perV);
    const alongU = dot(offset, perU), alongV = dot(offset, perV), area = uu * vv - uv * uv;
    const scale = area > 0 ? 1 / area : 0;
    const guessU = map.u + (vv * alongU - uv * alongV) * scale;
    const guessV = map.v + (uu * alongV - uv * alongU) * scale;

    const halvings = this.#halvings.code(
      Math.max(halvingsFor(this.#cellU, uvs[at]), halvingsFor(this.#cellV, uvs[at + 1])),
      Math.max(this.#cellU, this.#cellV),
      nearness,
    );
    const unitU = halved(this.#cellU, halvings), unitV = halved(this.#cellV, halvings);
    const u = this.#coordinates.code(uvs[at] / unitU, clamp(guessU) / unitU, 1 << halvings);
    const v = this.#coordinates.code(uvs[at + 1] / unitV, clamp(guessV) / unitV, 1 << halvings);
    uvs[at] = within(unitU * u, 0, PATCH_UNIT, "a patch coordinate");
    uvs[at + 1] = within(unitV * v, 0, PATCH_UNIT - uvs[at], "a patch coordinate");
  }
}

function clamp(coordinate: number): number {
  return coordinate > 0 ? Math.min(coordinate, PATCH_UNIT) : 0;
}
