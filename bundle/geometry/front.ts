/**
 * A source level's triangles, by an advancing front that starts as the outline. It works at a sharp
 * corner, where the angle all but says what comes next, as in Lee, Alliez and Desbrun's
 * Angle-Analyzer (2002).
 */
import { MalformedPage, within } from "../byte_stream.ts";
import { Series } from "../entropy/numbers.ts";
import { type Coder, evenOdds } from "../entropy/range_coder.ts";
import { type Level, outlineLength, patternLevel } from "../level.ts";

/** A place on a loop of the front. What is yet to be coded lies to its left. */
export class Node {
  previous: Node = this;
  next: Node = this;
  /** Rises with the open angle here, from 0 to twice `STRAIGHT`. */
  opening = 0;

  /**
   * `behind` is the far vertex of the triangle on the edge to `next`, or on the outline, its own.
   */
  constructor(readonly vertex: number, public behind: number) {}
}

/** What a front asks of the rest of the codec. */
export interface Filling {
  /** The third vertex of the triangle on an edge. A reader has no such thing. */
  apexOf?(from: number, to: number): number;
  /** Codes a new vertex, across the edge from `gate` to the next node. */
  place(vertex: number, gate: Node): void;
}

/** A loop, by one of its nodes. */
interface Loop {
  node: Node;
  size: number;
}

const UNKNOWN = -1;
const STRAIGHT = 512;
/** Openings up to a straight one fall into this many classes. */
const CLASSES = 8;
/** Which of three nodes in a row are on the outline. */
const KINDS = 8;
/** How many nodes each way are searched. Staying near also keeps the vertex cache warm. */
const SEARCHED = 4;

/** Codes the triangles of a page's source levels. */
export class Front {
  readonly #ears = evenOdds(KINDS * CLASSES);
  readonly #inserts = evenOdds(CLASSES);
  readonly #nextEars = evenOdds(CLASSES);
  readonly #reaches: Series;
  #level = patternLevel(1);
  #emitted = 0;

  constructor(private readonly coder: Coder) {
    this.#reaches = new Series(coder);
  }

  /** Fills in `indices`. Inner vertices are numbered as they are reached. */
  code(level: Level, filling: Filling): void {
    const { coder } = this, outline = outlineLength(level), vertices = level.uvs.length / 2;
    const loops = [this.#start(level)];
    let reached = outline;
    while (loops.length > 0) {
      let { node, size } = loops.pop()!;
      while (size > 2) {
        const b = node = sharpestNear(node), a = b.previous, c = b.next;
        const apex = filling.apexOf?.(b.vertex, c.vertex) ?? UNKNOWN;
        const kind = Number(a.vertex < outline) + 2 * Number(b.vertex < outline) +
          4 * Number(c.vertex < outline);
        if (coder.bit(this.#ears, CLASSES * kind + classOf(b), apex === a.vertex)) {
          node = this.#clip(b);
          size--;
        } else if (coder.bit(this.#inserts, classOf(c), apex === reached)) {
          if (reached === vertices) throw new MalformedPage("a piece has too many vertices");
          filling.place(reached, b);
          this.#insert(b, reached++);
          size++;
        } else if (coder.bit(this.#nextEars, classOf(c), apex === c.next.vertex)) {
          node = this.#clip(c);
          size--;
        } else {
          const parted = this.#split({ node, size }, apex);
          loops.push(parted);
          size -= parted.size - 1;
        }
      }
    }
    if (reached < vertices) throw new MalformedPage("a piece has too few vertices");
  }

  #start(level: Level): Loop {
    this.#level = level;
    this.#emitted = 0;
    const size = outlineLength(level), first = new Node(0, 0);
    for (let vertex = 1; vertex < size; vertex++) {
      const node = new Node(vertex, vertex);
      link(first.previous, node);
      link(node, first);
    }
    for (let i = 0, node = first; i < size; i++, node = node.next) this.#measure(node);
    return { node: first, size };
  }

  /** Cuts off a node with the triangle of its two edges. Returns the node after it. */
  #clip({ previous, vertex, next }: Node): Node {
    this.#emit(previous.vertex, vertex, next.vertex);
    previous.behind = vertex;
    link(previous, next);
    this.#measure(previous);
    this.#measure(next);
    return next;
  }

  /** Adds the triangle of the edge after `b` and a vertex. Returns that vertex's node. */
  #insert(b: Node, vertex: number): Node {
    const c = b.next, apex = new Node(vertex, b.vertex);
    this.#emit(b.vertex, c.vertex, vertex);
    b.behind = c.vertex;
    link(b, apex);
    link(apex, c);
    this.#measure(b);
    this.#measure(apex);
    this.#measure(c);
    return apex;
  }

  /** Joins the edge after a loop's node to a far one. Returns the loop that this parts from it. */
  #split({ node: b, size }: Loop, apex: number): Loop {
    // Counted the shorter way round, which bounds the time that all splits can take.
    const c = b.next, most = size - 1 >> 1;
    let ahead = c, back = b, steps = 0;
    for (; apex !== UNKNOWN && ahead.vertex !== apex && back.vertex !== apex; steps++) {
      if (steps === most) throw new Error("Cannot store a piece that is not a disc");
      ahead = ahead.next;
      back = back.previous;
    }
    const isAhead = this.coder.bits(1, Number(ahead.vertex === apex)) === 1;
    steps = within(this.#reaches.code(steps, 2), 2, most, "the reach of a triangle");
    let far = isAhead ? c : b;
    for (let i = 0; i < steps; i++) far = isAhead ? far.next : far.previous;

    const copy = this.#insert(b, far.vertex);
    link(far.previous, copy);
    link(b, far);
    this.#measure(copy);
    this.#measure(far);
    return { node: c, size: isAhead ? steps + 1 : size - steps };
  }

  #emit(a: number, b: number, c: number): void {
    const { indices } = this.#level;
    indices[this.#emitted++] = a;
    indices[this.#emitted++] = b;
    indices[this.#emitted++] = c;
  }

  /** The angle is taken in space, and which way it turns, in the patch. */
  #measure(node: Node): void {
    const { positions: p, uvs } = this.#level;
    const a = node.previous.vertex, b = node.vertex, c = node.next.vertex;
    const x = p[3 * b], y = p[3 * b + 1], z = p[3 * b + 2], u = uvs[2 * b], v = uvs[2 * b + 1];
    const ax = p[3 * a] - x, ay = p[3 * a + 1] - y, az = p[3 * a + 2] - z;
    const cx = p[3 * c] - x, cy = p[3 * c + 1] - y, cz = p[3 * c + 2] - z;
    const lengths = Math.sqrt((ax * ax + ay * ay + az * az) * (cx * cx + cy * cy + cz * cz) + 1);
    const angle = STRAIGHT / 2 * (1 - (ax * cx + ay * cy + az * cz) / lengths) | 0;
    const turn = (uvs[2 * c] - u) * (uvs[2 * a + 1] - v) - (uvs[2 * c + 1] - v) * (uvs[2 * a] - u);
    node.opening = turn > 0 ? angle : 2 * STRAIGHT - angle;
  }
}

function link(from: Node, to: Node): void {
  from.next = to;
  to.previous = from;
}

function classOf({ opening }: Node): number {
  return Math.min(opening * CLASSES / STRAIGHT | 0, CLASSES - 1);
}

function sharpestNear(node: Node): Node {
  let best = node;
  for (let i = 0, ahead = node, back = node; i < SEARCHED; i++) {
    ahead = ahead.next;
    back = back.previous;
    if (ahead.opening < best.opening) best = ahead;
    if (back.opening < best.opening) best = back;
  }
  return best;
}
