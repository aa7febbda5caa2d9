/**
 * A tier is the whole model as one small mesh, for instances that are far away. docs/tiers.md has
 * its bound and its coding.
 */
import { MalformedPage, within } from "./byte_stream.ts";
import { Series } from "./entropy/numbers.ts";
import { type Coder, evenOdds, RangeReader, RangeWriter } from "./entropy/range_coder.ts";
import { GRID_REACH } from "./level.ts";

export interface Tier {
  /** Grid coordinates. Along a crease, each side has its own vertices. */
  positions: Int32Array;
  indices: Uint32Array;
}

/** What a page's row says of it. All its coordinates are multiples of `stride`. */
export interface TierOutline {
  triangles: number;
  vertices: number;
  stride: number;
}

/** How many of the latest open edges a triangle may name. */
const OPEN_EDGES = 32;
/** Contexts of single bits. */
const HAS_GATE = 0, IS_NEW = 1, IS_LEFT = 2, IS_RIGHT = 3, IS_COPY = 4, CONTEXTS = 6;
const NO_POINT = -1;

/** The bytes of a page. It decodes to the same triangles in the same order, renumbered. */
export function encodeTier(tier: Tier, stride: number): Uint8Array {
  const writer = new RangeWriter(), { positions, indices } = tier;
  const outline = { triangles: indices.length / 3, vertices: positions.length / 3, stride };
  new TierCoder(writer, outline, tier).code();
  return writer.finish();
}

export function decodeTier(bytes: Uint8Array, outline: TierOutline): Tier {
  const reader = new RangeReader(bytes), tier = new TierCoder(reader, outline).code();
  reader.finish();
  return tier;
}

/** An edge that a later triangle may run back along, and the corner across from it. */
type Gate = [from: number, to: number, across: number];

/** One corner of a triangle that is being written. */
interface Corner {
  vertex: number;
  place: number[];
}

/** Codes points, which are places, and then for each corner which of its point's vertices it has. */
class TierCoder {
  readonly #odds = evenOdds(CONTEXTS);
  readonly #series: Record<"gate" | "age" | "copy" | "near" | "far", Series>;
  readonly #points: { place: number[]; vertices: number[] }[] = [];
  /** For each point, where its latest open edge goes, and where one comes from. */
  readonly #onward: number[] = [];
  readonly #backward: number[] = [];
  readonly #gates: Gate[] = [];
  readonly #positions: number[] = [];
  /** For writing: the numbers that the given places and vertices have got. */
  readonly #pointAt = new Map<string, number>();
  readonly #numberOf = new Map<number, number>();

  constructor(
    private readonly coder: Coder,
    private readonly outline: TierOutline,
    private readonly given?: Tier,
  ) {
    const series = (): Series => new Series(coder);
    this.#series = { gate: series(), age: series(), copy: series(), near: series(), far: series() };
  }

  code(): Tier {
    const { triangles, vertices } = this.outline, indices = new Uint32Array(3 * triangles);
    for (let triangle = 0; triangle < triangles; triangle++) {
      indices.set(this.#codeTriangle(this.#cornersOf(triangle)), 3 * triangle);
      if (this.#positions.length > 3 * vertices) break;
    }
    if (this.#positions.length === 3 * vertices) {
      return { positions: Int32Array.from(this.#positions), indices };
    }
    throw new MalformedPage("it does not hold what the header says");
  }

  #cornersOf(triangle: number): Corner[] {
    const { given, outline: { stride } } = this;
    if (!given) return [];
    return Array.from(given.indices.subarray(3 * triangle, 3 * triangle + 3), (vertex) => ({
      vertex,
      place: Array.from(given.positions.subarray(3 * vertex, 3 * vertex + 3), (x) => x / stride),
    }));
  }

  #pointOf(corner?: Corner): number {
    return corner ? this.#pointAt.get(String(corner.place)) ?? NO_POINT : NO_POINT;
  }

  #codeTriangle(corners: Corner[]): number[] {
    const gates = this.#gates, known = corners.map((corner) => this.#pointOf(corner));
    const turnFor = ([from, to]: Gate): number =>
      known.findIndex((point, k) => point === to && known[(k + 1) % 3] === from);
    let age = this.given ? gates.findIndex((gate) => turnFor(gate) >= 0) : 0, points: number[];
    if (this.coder.bit(this.#odds, HAS_GATE, age >= 0)) {
      age = within(this.#series.gate.code(age, 0), 0, gates.length - 1, "an edge's age");
      const [from, to] = gates[age], turn = turnFor(gates[age]);
      corners = [...corners.slice(turn), ...corners.slice(0, turn)];
      points = [to, from, this.#codePoint(corners[2], gates[age])];
    } else points = [0, 1, 2].map((k) => this.#codePoint(corners[k]));
    for (let k = 0; k < 3; k++) this.#passEdge(points[k], points[(k + 1) % 3], points[(k + 2) % 3]);
    return points.map((point, k) => this.#codeVertex(point, corners[k]));
  }

  /** It closes the open edge that runs the other way, or else opens. */
  #passEdge(from: number, to: number, across: number): void {
    const gates = this.#gates, twin = gates.findIndex((gate) => gate[0] === to && gate[1] === from);
    if (twin >= 0) gates.splice(twin, 1);
    if (twin >= 0 || this.#onward[to] === from || this.#backward[from] === to) return;
    gates.unshift([from, to, across]);
    gates.length = Math.min(gates.length, OPEN_EDGES);
    this.#onward[from] = to;
    this.#backward[to] = from;
  }

  #codePoint(corner?: Corner, gate?: Gate): number {
    const { coder } = this, point = this.#pointOf(corner), last = this.#points.length - 1;
    if (coder.bit(this.#odds, IS_NEW, point === NO_POINT)) return this.#codePlace(corner, gate);
    const [left, right] = gate ? [this.#backward[gate[0]], this.#onward[gate[1]]] : [];
    if (left !== undefined && coder.bit(this.#odds, IS_LEFT, point === left)) return left;
    if (right !== undefined && coder.bit(this.#odds, IS_RIGHT, point === right)) return right;
    return last - within(this.#series.age.code(last - point, 0), 0, last, "a point's age");
  }

  /** Across a gate, it is guessed three quarters of the way to the parallelogram's far corner. */
  #codePlace(corner?: Corner, gate?: Gate): number {
    const points = this.#points, reach = GRID_REACH / this.outline.stride;
    const place = [0, 1, 2].map((axis) => {
      const value = corner?.place[axis] ?? 0,
        [a, b, c] = gate?.map((p) => points[p].place[axis]) ?? [];
      const coded = gate
        ? this.#series.near.code(value, (7 * (a + b) - 6 * c) / 8)
        : this.#series.far.code(value, points.at(-1)?.place[axis] ?? 0);
      return within(coded, -reach, reach, "a coordinate");
    });
    if (corner) this.#pointAt.set(String(place), points.length);
    return points.push({ place, vertices: [] }) - 1;
  }

  #codeVertex(point: number, corner?: Corner): number {
    const { place, vertices } = this.#points[point], count = vertices.length;
    const known = corner ? vertices.indexOf(this.#numberOf.get(corner.vertex)!) : 0;
    const context = IS_COPY + Number(count > 1);
    if (count > 0 && !this.coder.bit(this.#odds, context, known < 0)) {
      const age = count > 1 ? this.#series.copy.code(count - 1 - known, 0) : 0;
      return vertices[count - 1 - within(age, 0, count - 1, "a vertex's age")];
    }
    const vertex = this.#positions.length / 3;
    this.#positions.push(...place.map((x) => x * this.outline.stride));
    if (corner) this.#numberOf.set(corner.vertex, vertex);
    vertices.push(vertex);
    return vertex;
  }
}
