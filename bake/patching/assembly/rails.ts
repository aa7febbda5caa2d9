// Hard edges, as rails for the vertices on them. Such a vertex collapses only along its rail, and
// comes back on the line between its two neighbours there. So hard edges end up along patches'
// sides, where every level follows them and normals may change abruptly.

import { filled, type List, NONE } from "../../kernel/assembly/arrays.ts";
import type { Fan } from "../../collapse/assembly/fan.ts";
import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";

export class Rails {
  /** Where rails meet, end or reach a border. Such a vertex stays in the base mesh. */
  private junction: StaticArray<bool>;
  /** Two for each vertex: its neighbours along its rail, or NONE. A junction has none. */
  private links: StaticArray<i32>;
  /** Two for the first vertex on each rail: the junctions at its ends, or itself for a loop. */
  private ends: StaticArray<i32>;
  /** For each vertex, the first on its rail. */
  private rail: StaticArray<i32>;

  /** Takes a halfedge of each hard edge. Vertices that are added later are on no rail. */
  constructor(mesh: HalfedgeMesh, hard: List<i32>) {
    const count = hard.length > 0 ? mesh.vertexCount : 0;
    const links = filled<i32>(2 * count, NONE), degree = new StaticArray<i32>(count);
    this.links = links;
    this.junction = new StaticArray<bool>(count);
    this.ends = filled<i32>(2 * count, NONE);
    this.rail = filled<i32>(count, NONE);
    for (let i = 0; i < hard.length; i++) {
      const a = mesh.origin[hard.at(i)], b = mesh.target(hard.at(i));
      links[2 * a + (degree[a]++ & 1)] = b;
      links[2 * b + (degree[b]++ & 1)] = a;
    }
    for (let v = 0; v < count; v++) {
      if (degree[v] == 0) continue;
      this.junction[v] = degree[v] != 2 || mesh.isBorder(v) || links[2 * v] == links[2 * v + 1];
      if (this.junction[v]) links.fill(NONE, 2 * v, 2 * v + 2);
    }
    for (let v = 0; v < count; v++) if (this.holds(v) && this.rail[v] == NONE) this.trace(v);
  }

  get isEmpty(): bool {
    return this.rail.length == 0;
  }

  isJunction(v: i32): bool {
    return v < this.rail.length && this.junction[v];
  }

  /** Whether `v` is on a rail, between two neighbours. */
  holds(v: i32): bool {
    return v < this.rail.length && this.links[2 * v] != NONE;
  }

  touches(v: i32): bool {
    return this.holds(v) || this.isJunction(v);
  }

  neighbor(v: i32, which: i32): i32 {
    return this.links[2 * v + which];
  }

  /** The neighbour of `v` that is not `from`. */
  beyond(v: i32, from: i32): i32 {
    return this.neighbor(v, 0) + this.neighbor(v, 1) - from;
  }

  /** Whether an edge from `a` to `b` would short-cut a rail, and leave the faces between no area. */
  isChord(a: i32, b: i32): bool {
    if (!this.holds(a)) return this.holds(b) && this.isChord(b, a);
    if (this.isLinked(a, b)) return false;
    const rail = this.rail[a];
    if (this.holds(b)) return this.rail[b] == rail;
    return this.ends[2 * rail] == b || this.ends[2 * rail + 1] == b;
  }

  /** Whether moving the fan's centre onto `kept` keeps every rail, and makes no chord. */
  allows(fan: Fan, kept: i32): bool {
    const v = fan.center;
    if (!this.touches(kept)) return !this.holds(v);
    if (this.holds(v) && !this.isLinked(v, kept)) return false;
    const onward = this.holds(v) ? this.beyond(v, kept) : NONE, faces = fan.faceCount;
    for (let i = 0; i < faces + i32(fan.isOpen); i++) {
      const a = fan.vertex[i];
      const isApex = fan.vertex[min(i + 1, faces)] == kept ||
        fan.vertex[i > 0 ? i - 1 : fan.isOpen ? 0 : faces - 1] == kept;
      if (a == kept) continue;
      if (a == onward ? isApex : !isApex && this.isChord(kept, a)) return false;
    }
    return true;
  }

  /** Takes `v` off its rail. It remembers its neighbours, for `restore`. */
  remove(v: i32): void {
    if (!this.holds(v)) return;
    this.relink(this.neighbor(v, 0), v, this.neighbor(v, 1));
    this.relink(this.neighbor(v, 1), v, this.neighbor(v, 0));
  }

  /** Undoes `remove`, last first. */
  restore(v: i32): void {
    if (!this.holds(v)) return;
    this.relink(this.neighbor(v, 0), this.neighbor(v, 1), v);
    this.relink(this.neighbor(v, 1), this.neighbor(v, 0), v);
  }

  private isLinked(v: i32, other: i32): bool {
    return this.neighbor(v, 0) == other || this.neighbor(v, 1) == other;
  }

  private relink(v: i32, from: i32, to: i32): void {
    if (this.holds(v)) this.links[2 * v + i32(this.links[2 * v] != from)] = to;
  }

  private trace(first: i32): void {
    this.rail[first] = first;
    for (let way = 0; way < 2; way++) {
      let from = first, v = this.neighbor(first, way);
      while (this.holds(v) && v != first) {
        const onward = this.beyond(v, from);
        this.rail[v] = first;
        from = v;
        v = onward;
      }
      this.ends[2 * first + way] = v;
    }
  }
}
