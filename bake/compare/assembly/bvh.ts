// A bounding volume hierarchy over triangles, four wide at its nodes and at its leaves, so that
// every test fills a SIMD register. It takes 25 bytes a triangle, and shares the mesh's positions.

import { add, loadVec3, sub, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";

/** The boxes of four children, one in each lane. An unused lane's box is inside out. */
@unmanaged
export class Node {
  lowX!: v128;
  lowY!: v128;
  lowZ!: v128;
  highX!: v128;
  highY!: v128;
  highZ!: v128;
  /** A node's number, or the complement of a leaf's. */
  children!: v128;
}

export const ROOT: i32 = 0;
const NODE_VECTORS = 7;
/** The lane of a slot that holds the triangle's number. */
const NUMBER: u8 = 3;

/** Triangles lie in slots, near ones together. Leaf k has the four slots from 4k. */
export class Bvh {
  positions: StaticArray<f32>;
  triangleCount: i32;
  /** Three vertices and the triangle's number. While sorting, its centre in the vertices' place. */
  private slots: StaticArray<v128>;
  private nodes: StaticArray<v128>;
  private nodeCount: i32 = 0;
  /** The box of what was built last. */
  private low: v128 = f32x4.splat(0);
  private high: v128 = f32x4.splat(0);

  /** There must be a triangle. */
  constructor(positions: StaticArray<f32>, indices: StaticArray<i32>) {
    const count = indices.length / 3, leaves = count + 3 >> 2;
    this.positions = positions;
    this.triangleCount = count;
    this.slots = new StaticArray<v128>(4 * leaves);
    // Every node is full, but for one on each of at most 16 levels.
    this.nodes = new StaticArray<v128>(NODE_VECTORS * (leaves / 3 + 16));

    for (let t = 0; t < count; t++) {
      let sum = f32x4.splat(0);
      for (let k = 0; k < 3; k++) sum = add(sum, loadVec3(positions, indices[3 * t + k]));
      this.slots[t] = i32x4.replace_lane(sum, NUMBER, t);
    }
    let span = 4;
    while (4 * span < count) span *= 4;
    this.buildNode(indices, 0, count, span);
  }

  @inline
  node(index: i32): Node {
    return changetype<Node>(changetype<usize>(this.nodes) + usize(index) * offsetof<Node>());
  }

  /** Corner 0, 1 or 2 of the triangle in a slot. */
  @inline
  corner(slot: i32, k: i32): v128 {
    return loadVec3(this.positions, this.vertex(slot, k));
  }

  @inline
  vertex(slot: i32, k: i32): i32 {
    return load<i32>(this.laneAt(slot, k));
  }

  /** The mesh's own number for the triangle in a slot. */
  @inline
  triangle(slot: i32): i32 {
    return load<i32>(this.laneAt(slot, NUMBER));
  }

  @inline
  private laneAt(slot: i32, lane: i32): usize {
    return changetype<usize>(this.slots) + usize(slot) * sizeof<v128>() + usize(lane) * 4;
  }

  /** A node whose children take `span` slots each. */
  private buildNode(indices: StaticArray<i32>, begin: i32, end: i32, span: i32): i32 {
    const index = this.nodeCount++, middle = min(begin + 2 * span, end);
    this.split(begin, middle, end);
    this.split(begin, begin + span, middle);
    this.split(middle, middle + span, end);

    let low = f32x4.splat(Infinity), high = f32x4.splat(-Infinity);
    for (let lane = 0; lane < 4; lane++) {
      const first = begin + lane * span, last = min(first + span, end);
      this.low = f32x4.splat(Infinity);
      this.high = f32x4.splat(-Infinity);
      let child = ROOT;
      if (first < end && span > 4) child = this.buildNode(indices, first, last, span / 4);
      else if (first < end) child = this.buildLeaf(indices, first, last);
      setChild(this.node(index), lane, child, this.low, this.high);
      low = f32x4.pmin(low, this.low);
      high = f32x4.pmax(high, this.high);
    }
    this.low = low;
    this.high = high;
    return index;
  }

  private buildLeaf(indices: StaticArray<i32>, begin: i32, end: i32): i32 {
    for (let slot = begin; slot < begin + 4; slot++) {
      const t = this.triangle(min(slot, end - 1)); // the last leaf is filled with repeats
      this.slots[slot] = i32x4(indices[3 * t], indices[3 * t + 1], indices[3 * t + 2], t);
      for (let k = 0; k < 3; k++) {
        this.low = f32x4.pmin(this.low, this.corner(slot, k));
        this.high = f32x4.pmax(this.high, this.corner(slot, k));
      }
    }
    return ~(begin >> 2);
  }

  /** Parts the slots at `cut` along their longest axis, by Hoare's selection. */
  private split(begin: i32, cut: i32, end: i32): void {
    if (cut >= end) return;
    const slots = this.slots, axis = this.longestAxis(begin, end);
    for (let left = begin, right = end - 1; left < right;) {
      // Not the slot at the cut: meshes come in orders that would make that a poor pivot each time.
      const pivot = load<f32>(this.laneAt(left + scrambled(left + right) % (right - left), axis));
      let i = left, j = right;
      while (i <= j) {
        while (load<f32>(this.laneAt(i, axis)) < pivot) i++;
        while (load<f32>(this.laneAt(j, axis)) > pivot) j--;
        if (i > j) break;
        const held = slots[i];
        slots[i++] = slots[j];
        slots[j--] = held;
      }
      if (j < cut) left = i;
      if (cut < i) right = j;
    }
  }

  private longestAxis(begin: i32, end: i32): i32 {
    let low = f32x4.splat(Infinity), high = f32x4.splat(-Infinity);
    for (let slot = begin; slot < end; slot++) {
      // Read as a float the number is subnormal, which is slow.
      const centre = i32x4.replace_lane(this.slots[slot], NUMBER, 0);
      low = f32x4.pmin(low, centre);
      high = f32x4.pmax(high, centre);
    }
    const size = sub(high, low);
    return xOf(size) >= max(yOf(size), zOf(size)) ? 0 : yOf(size) >= zOf(size) ? 1 : 2;
  }
}

function scrambled(value: i32): i32 {
  return i32(u32(value) * 0x9e3779b1 >>> 4);
}

function setChild(node: Node, lane: i32, child: i32, low: v128, high: v128): void {
  const mask = i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(lane));
  node.lowX = v128.bitselect(f32x4.splat(xOf(low)), node.lowX, mask);
  node.lowY = v128.bitselect(f32x4.splat(yOf(low)), node.lowY, mask);
  node.lowZ = v128.bitselect(f32x4.splat(zOf(low)), node.lowZ, mask);
  node.highX = v128.bitselect(f32x4.splat(xOf(high)), node.highX, mask);
  node.highY = v128.bitselect(f32x4.splat(yOf(high)), node.highY, mask);
  node.highZ = v128.bitselect(f32x4.splat(zOf(high)), node.highZ, mask);
  node.children = v128.bitselect(i32x4.splat(child), node.children, mask);
}
