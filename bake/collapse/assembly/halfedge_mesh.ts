import { NONE } from "../../kernel/assembly/arrays.ts";
import { cross, loadVec3, sub } from "../../kernel/assembly/vec3.ts";

// Face f owns halfedges 3f, 3f + 1 and 3f + 2, counter-clockwise. No predictor could guess a
// branch on which of them is in hand, hence `select`.

export function next(h: i32): i32 {
  return select(h - 2, h + 1, u32(h) % 3 == 2);
}

export function previous(h: i32): i32 {
  return select(h + 2, h - 1, u32(h) % 3 == 0);
}

export function faceOf(h: i32): i32 {
  return u32(h) / 3;
}

/** An oriented manifold whose edge collapses can be undone, last first. */
export class HalfedgeMesh {
  /** For each vertex, a halfedge that leaves it: on a border, the one along the border. */
  outgoing: StaticArray<i32>;
  /** For each face. */
  isRemoved: StaticArray<bool>;
  /** For each vertex. */
  isGone: StaticArray<bool>;
  /** `vertexCount` and `faceCount` count what has gone too. */
  facesLeft: i32;
  /** No collapse that is allowed changes this. */
  private onBorder: StaticArray<bool>;

  constructor(
    public vertexCount: i32,
    public faceCount: i32,
    public positions: StaticArray<f32>,
    public origin: StaticArray<i32>,
    public twin: StaticArray<i32>,
    /** The input triangle that each face is, or is a part of. */
    public sourceFace: StaticArray<i32>,
  ) {
    const outgoing = new StaticArray<i32>(vertexCount);
    const onBorder = new StaticArray<bool>(vertexCount);
    for (let h = 0; h < 3 * faceCount; h++) {
      if (twin[h] == NONE) onBorder[origin[h]] = true;
      if (twin[h] == NONE || !onBorder[origin[h]]) outgoing[origin[h]] = h;
    }
    this.onBorder = onBorder;
    this.outgoing = outgoing;
    this.isRemoved = new StaticArray<bool>(faceCount);
    this.isGone = new StaticArray<bool>(vertexCount);
    this.facesLeft = faceCount;
  }

  @inline
  target(h: i32): i32 {
    return this.origin[next(h)];
  }

  /** The vertex across the face from `h`. */
  @inline
  apex(h: i32): i32 {
    return this.origin[previous(h)];
  }

  @inline
  otherEnd(h: i32, v: i32): i32 {
    return this.origin[h] + this.target(h) - v;
  }

  @inline
  position(v: i32): v128 {
    return loadVec3(this.positions, v);
  }

  /** Twice a face's area, along its normal. */
  areaVector(face: i32): v128 {
    const origin = this.origin, corner = this.position(origin[3 * face]);
    const side = sub(this.position(origin[3 * face + 1]), corner);
    return cross(side, sub(this.position(origin[3 * face + 2]), corner));
  }

  @inline
  isBorder(v: i32): bool {
    return this.onBorder[v];
  }

  /** The halfedge after `h` round its origin, or NONE at a border or on coming back to `first`. */
  @inline
  around(h: i32, first: i32): i32 {
    const after = this.twin[previous(h)];
    return after == first ? NONE : after;
  }

  /** Merges `v`, one end of `edge`, into the other. The edge's faces keep what `split` needs. */
  collapse(edge: i32, v: i32): void {
    this.relabel(this.outgoing[v], this.otherEnd(edge, v), edge);
    this.isGone[v] = true;
    const other = this.twin[edge];
    this.removeFace(edge);
    if (other != NONE) this.removeFace(other);
    this.repairOutgoing(edge);
    if (other != NONE) this.repairOutgoing(other);
  }

  /** Undoes `collapse(edge, v)`. */
  split(edge: i32, v: i32): void {
    const other = this.twin[edge];
    this.isGone[v] = false;
    this.restoreFace(edge);
    if (other != NONE) this.restoreFace(other);
    this.resetOutgoing(edge);
    this.resetOutgoing(next(edge));
    this.relabel(this.outgoing[v], v, edge);
    this.resetOutgoing(previous(edge));
    if (other != NONE) this.resetOutgoing(previous(other));
  }

  /** Makes `v` the centre of the closed fan of `first`, after twins were changed. */
  adopt(v: i32, first: i32): void {
    for (let h = first; h != NONE; h = this.around(h, first)) this.origin[h] = v;
    this.outgoing[v] = first;
    this.onBorder[v] = false;
    this.isGone[v] = false;
  }

  /** Takes out a face and its corners, as one of a whole part. It cannot be undone. */
  drop(face: i32): void {
    if (this.isRemoved[face]) return;
    for (let h = 3 * face; h < 3 * face + 3; h++) this.isGone[this.origin[h]] = true;
    this.isRemoved[face] = true;
    this.facesLeft--;
  }

  /** Gives a vertex's fan to `v`, but for the faces of `edge`. */
  private relabel(first: i32, v: i32, edge: i32): void {
    const left = faceOf(edge), right = this.twin[edge] == NONE ? left : faceOf(this.twin[edge]);
    for (let h = first; h != NONE; h = this.around(h, first)) {
      if (faceOf(h) != left && faceOf(h) != right) this.origin[h] = v;
    }
  }

  private removeFace(h: i32): void {
    const a = this.twin[next(h)], b = this.twin[previous(h)];
    if (a != NONE) this.twin[a] = b;
    if (b != NONE) this.twin[b] = a;
    this.isRemoved[faceOf(h)] = true;
    this.facesLeft--;
  }

  private restoreFace(h: i32): void {
    const a = this.twin[next(h)], b = this.twin[previous(h)];
    if (a != NONE) this.twin[a] = next(h);
    if (b != NONE) this.twin[b] = previous(h);
    this.isRemoved[faceOf(h)] = false;
    this.facesLeft++;
  }

  /** Points the corners of the removed face of `h` at a face that remains. */
  private repairOutgoing(h: i32): void {
    const a = this.twin[next(h)];
    const neighbor = a != NONE ? a : this.twin[previous(h)];
    this.resetOutgoing(neighbor);
    this.resetOutgoing(next(neighbor));
  }

  private resetOutgoing(first: i32): void {
    const v = this.origin[first];
    let h = first;
    if (this.onBorder[v]) { while (this.twin[h] != NONE) h = next(this.twin[h]); }
    this.outgoing[v] = h;
  }
}
