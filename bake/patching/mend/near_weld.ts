/** Welds the border vertices that an exporter's rounding has left a hair apart. */
import { nextSide } from "../../../bundle/base_page.ts";
import { distanceBetween } from "../../../bundle/vector.ts";
import type { Shape } from "../../mesh.ts";
import { borderCorners, scrambled } from "./borders.ts";

/** The widest gap that is closed, as a share of the diagonal: four decimals of a unit model. */
export const WIDEST_GAP = 1e-4;
/** Of the shortest edge at either vertex. Under a half, so that no edge can collapse. */
const MOST_EDGE_SHARE = 0.25;
/** Vertices whose `inwards` differ by less are on the rims of stacked sheets. */
const STACKED_DIFFERENCE = 0.15;
/** A straight border's `inwards` is 2/π long. Under this, faces lie every way round the vertex. */
const LEAST_INWARDS = 0.4;
/** In tolerances. Most searches then stay in one cell. */
const CELL_WIDTH = 8;

/** A border vertex's surroundings, for every vertex. */
interface Fans {
  /** The border's vertices in order of first use, which does not depend on their numbers. */
  vertices: number[];
  shortestEdges: Float32Array;
  /** xyz of the mean direction in which its faces lie. */
  inwards: Float32Array;
}

/** For each vertex, the one that it gives way to, or itself. None moves more than `tolerance`. */
export function nearWelds(shape: Shape, tolerance: number): Uint32Array {
  const { positions } = shape, { vertices, shortestEdges, inwards } = fansOf(shape);
  const into = new Uint32Array(positions.length / 3).map((_, vertex) => vertex);
  const kept = new PointGrid(positions, CELL_WIDTH * tolerance, vertices.length);
  const closesGap = new Uint8Array(into.length);
  for (const vertex of vertices) {
    let least = Math.min(tolerance, MOST_EDGE_SHARE * shortestEdges[vertex]);
    kept.visitNear(vertex, least, (other) => {
      const distance = distanceBetween(positions, vertex, other);
      if (distance > least || distance > MOST_EDGE_SHARE * shortestEdges[other]) return;
      least = distance;
      into[vertex] = other;
    });
    if (into[vertex] === vertex) kept.add(vertex);
    else if (!areStacked(inwards, vertex, into[vertex])) closesGap[into[vertex]] = 1;
  }
  for (const vertex of vertices) if (!closesGap[into[vertex]]) into[vertex] = vertex;
  return into;
}

function areStacked(inwards: Float32Array, a: number, b: number): boolean {
  return distanceBetween(inwards, a, b) < STACKED_DIFFERENCE &&
    Math.hypot(...inwards.subarray(3 * a, 3 * a + 3)) > LEAST_INWARDS;
}

function fansOf({ positions, indices }: Shape): Fans {
  const shortestEdges = new Float32Array(positions.length / 3).fill(Infinity);
  const inwards = new Float32Array(positions.length), vertices: number[] = [];
  const angles = new Float32Array(shortestEdges.length);
  for (const corner of borderCorners(indices, shortestEdges.length)) {
    const v = indices[corner], a = indices[nextSide(corner)];
    const b = indices[nextSide(nextSide(corner))];
    const toA = distanceBetween(positions, v, a), toB = distanceBetween(positions, v, b);
    if (shortestEdges[v] === Infinity) vertices.push(v);
    shortestEdges[v] = Math.min(shortestEdges[v], toA, toB);
    // The unit edges' sum, times the tangent of half their angle, integrates direction over it.
    const cosine = (toA ** 2 + toB ** 2 - distanceBetween(positions, a, b) ** 2) / (2 * toA * toB);
    const weight = Math.sqrt((1 - cosine) / (1 + cosine));
    angles[v] += Math.acos(cosine) || 0;
    for (let axis = 0; axis < 3 && weight < Infinity; axis++) {
      const from = positions[3 * v + axis];
      inwards[3 * v + axis] += weight *
        ((positions[3 * a + axis] - from) / toA + (positions[3 * b + axis] - from) / toB);
    }
  }
  for (const v of vertices) for (let i = 3 * v; i < 3 * v + 3; i++) inwards[i] /= angles[v];
  return { vertices, shortestEdges, inwards };
}

/** Vertices, hashed by the cubic cell that they lie in. */
class PointGrid {
  readonly #first: Int32Array;
  readonly #next: Int32Array;

  constructor(readonly positions: Float32Array, readonly width: number, capacity: number) {
    this.#first = new Int32Array(2 ** Math.ceil(Math.log2(capacity + 1))).fill(-1);
    this.#next = new Int32Array(positions.length / 3);
  }

  add(vertex: number): void {
    const slot = this.#slot(this.#cell(vertex, 0), this.#cell(vertex, 1), this.#cell(vertex, 2));
    this.#next[vertex] = this.#first[slot];
    this.#first[slot] = vertex;
  }

  /** Visits all within `reach` of a vertex, and some others. */
  visitNear(vertex: number, reach: number, visit: (other: number) => void): void {
    for (let x = this.#cell(vertex, 0, -reach); x <= this.#cell(vertex, 0, reach); x++) {
      for (let y = this.#cell(vertex, 1, -reach); y <= this.#cell(vertex, 1, reach); y++) {
        for (let z = this.#cell(vertex, 2, -reach); z <= this.#cell(vertex, 2, reach); z++) {
          for (let v = this.#first[this.#slot(x, y, z)]; v >= 0; v = this.#next[v]) visit(v);
        }
      }
    }
  }

  #cell(vertex: number, axis: number, offset = 0): number {
    return Math.round((this.positions[3 * vertex + axis] + offset) / this.width);
  }

  #slot(x: number, y: number, z: number): number {
    return scrambled(x + scrambled(y + scrambled(z))) & this.#first.length - 1;
  }
}
