// Finds the triangle of a mesh that is nearest to a point.

import { sub } from "../../kernel/assembly/vec3.ts";
import { allX, allY, allZ } from "../../metric/assembly/lanes.ts";
import { type Bvh, type Node, ROOT } from "./bvh.ts";
import { squaredDistances, squaredLengths } from "./point_triangle.ts";

/** Three children wait on each of at most 16 levels. */
const STACK_SIZE = 64;

/** Each search starts from the last one's answer, so ask for points that are near in a row. */
export class Nearest {
  tree: Bvh;
  /** Where in `tree` the triangle that was found last lies. */
  slot: i32 = 0;
  private squared: f32 = 0;
  private waiting: StaticArray<i32> = new StaticArray<i32>(STACK_SIZE);
  /** The squared distance to the box of each that waits. */
  private gaps: StaticArray<f32> = new StaticArray<f32>(STACK_SIZE);

  constructor(tree: Bvh) {
    this.tree = tree;
  }

  /** The distance from `point` to the mesh. */
  distance(point: v128): f32 {
    const waiting = this.waiting, gaps = this.gaps, warmLeaf = this.slot >> 2;
    this.guess(point);
    waiting[0] = ROOT;
    gaps[0] = 0;
    for (let count = 1; count > 0;) {
      const child = waiting[--count];
      if (gaps[count] >= this.squared) continue;
      if (child >= 0) count = this.open(this.tree.node(child), point, count);
      else if (~child != warmLeaf) this.tryLeaf(~child, point);
    }
    return sqrt(this.squared);
  }

  /** The distance to the last answer's leaf alone, which is never too small. */
  guess(point: v128): f32 {
    this.squared = Infinity;
    this.tryLeaf(this.slot >> 2, point);
    return sqrt(this.squared);
  }

  /** Stacks the children that could hold something nearer, the nearest on top. */
  @inline
  private open(node: Node, point: v128, base: i32): i32 {
    const waiting = this.waiting, gaps = this.gaps;
    const boxes = squaredLengths(
      outside(allX(point), node.lowX, node.highX),
      outside(allY(point), node.lowY, node.highY),
      outside(allZ(point), node.lowZ, node.highZ),
    );
    let count = base;
    for (let hits = lanesBelow(boxes, this.squared); hits != 0; hits &= hits - 1) {
      const gap = laneOf<f32>(boxes, ctz(hits));
      let at = count++;
      for (; at > base && gaps[at - 1] < gap; at--) {
        gaps[at] = gaps[at - 1];
        waiting[at] = waiting[at - 1];
      }
      gaps[at] = gap;
      waiting[at] = laneOf<i32>(node.children, ctz(hits));
    }
    return count;
  }

  private tryLeaf(leaf: i32, point: v128): void {
    const tree = this.tree, first = 4 * leaf;
    const squares = squaredDistances(
      sub(tree.corner(first, 0), point),
      sub(tree.corner(first + 1, 0), point),
      sub(tree.corner(first + 2, 0), point),
      sub(tree.corner(first + 3, 0), point),
      sub(tree.corner(first, 1), point),
      sub(tree.corner(first + 1, 1), point),
      sub(tree.corner(first + 2, 1), point),
      sub(tree.corner(first + 3, 1), point),
      sub(tree.corner(first, 2), point),
      sub(tree.corner(first + 1, 2), point),
      sub(tree.corner(first + 2, 2), point),
      sub(tree.corner(first + 3, 2), point),
    );
    for (let hits = lanesBelow(squares, this.squared); hits != 0; hits &= hits - 1) {
      const squared = laneOf<f32>(squares, ctz(hits));
      if (squared >= this.squared) continue;
      this.squared = squared;
      this.slot = first + ctz(hits);
    }
  }
}

const SPILL = memory.data(16, 16);

/** `extract_lane` takes only a constant. */
export function laneOf<T>(four: v128, lane: i32): T {
  v128.store(SPILL, four);
  return load<T>(SPILL + usize(lane) * 4);
}

function lanesBelow(four: v128, limit: f32): i32 {
  return i32x4.bitmask(f32x4.lt(four, f32x4.splat(limit)));
}

function outside(x: v128, low: v128, high: v128): v128 {
  return f32x4.pmax(f32x4.splat(0), f32x4.pmax(sub(low, x), sub(x, high)));
}
