import { type Bvh, ROOT } from "../../compare/assembly/bvh.ts";
import { laneOf } from "../../compare/assembly/nearest.ts";
import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { cross, dot, sub } from "../../kernel/assembly/vec3.ts";
import { allX, allY, allZ } from "../../metric/assembly/lanes.ts";

/** Triangles overlap by this much of their weights, so that no ray slips between two. */
const OVERLAP: f32 = 1e-4;

/** Looks down at a mesh, against a normal. Faces that turn their backs are not seen. */
export class Rays {
  /** Of the last hit over the point that was looked at, along the normal. */
  height: f32 = 0;
  private waiting: List<i32> = new List<i32>();

  constructor(private tree: Bvh) {}

  /** The highest face between two heights over `point` that is not `skipped`, or NONE. */
  highest(point: v128, up: v128, low: f32, high: f32, skipped: StaticArray<bool> | null): i32 {
    const tree = this.tree, waiting = this.waiting;
    // A level ray would give 0 times infinity on a box's side.
    const tiny = f32x4.splat(1e-20);
    const rate = f32x4.div(f32x4.splat(1), v128.bitselect(tiny, up, f32x4.lt(f32x4.abs(up), tiny)));
    let found = NONE;
    this.height = low;
    waiting.push(ROOT);
    while (waiting.length > 0) {
      const child = waiting.at(--waiting.length);
      if (child < 0) {
        for (let slot = 4 * ~child; slot < 4 * ~child + 4; slot++) {
          const face = tree.triangle(slot);
          if (!(skipped && skipped[face]) && this.rises(slot, point, up, high)) found = face;
        }
        continue;
      }
      const node = tree.node(child);
      const x0 = f32x4.mul(sub(node.lowX, allX(point)), allX(rate));
      const x1 = f32x4.mul(sub(node.highX, allX(point)), allX(rate));
      const y0 = f32x4.mul(sub(node.lowY, allY(point)), allY(rate));
      const y1 = f32x4.mul(sub(node.highY, allY(point)), allY(rate));
      const z0 = f32x4.mul(sub(node.lowZ, allZ(point)), allZ(rate));
      const z1 = f32x4.mul(sub(node.highZ, allZ(point)), allZ(rate));
      const enter = f32x4.pmax(
        f32x4.pmax(f32x4.pmin(x0, x1), f32x4.pmin(y0, y1)),
        f32x4.pmax(f32x4.pmin(z0, z1), f32x4.splat(this.height)),
      );
      const leave = f32x4.pmin(
        f32x4.pmin(f32x4.pmax(x0, x1), f32x4.pmax(y0, y1)),
        f32x4.pmin(f32x4.pmax(z0, z1), f32x4.splat(high)),
      );
      const isMet = v128.and(f32x4.le(enter, leave), f32x4.le(node.lowX, node.highX));
      for (let lanes = i32x4.bitmask(isMet); lanes != 0; lanes &= lanes - 1) {
        waiting.push(laneOf<i32>(node.children, ctz(lanes)));
      }
    }
    return found;
  }

  /** Whether the triangle in a slot is hit above `height`, which it then sets. */
  private rises(slot: i32, point: v128, up: v128, high: f32): bool {
    const tree = this.tree, corner = tree.corner(slot, 0), a = sub(corner, point);
    const ab = sub(tree.corner(slot, 1), corner), ac = sub(tree.corner(slot, 2), corner);
    const normal = cross(ab, ac), facing = dot(normal, up), height = dot(normal, a) / facing;
    if (!(facing > 0 && height > this.height && height <= high)) return false;
    const side = cross(a, up), v = dot(side, ac) / facing, w = -dot(side, ab) / facing;
    if (min(min(v, w), 1 - v - w) < -OVERLAP) return false;
    this.height = height;
    return true;
  }
}
