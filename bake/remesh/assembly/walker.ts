import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { addScaled, cross, dot, lerp, sub, vec3, yOf, zOf } from "../../kernel/assembly/vec3.ts";

import { faceOf, next } from "../../collapse/assembly/halfedge_mesh.ts";
import { linesAt } from "./lines.ts";
import type { Surface } from "./surface.ts";

/** Along a direction, a step counts for this share of one across it. */
const FORESHORTENING: f32 = 0.25;

/**
 * Finds the point of a surface that is nearest to a goal, by walking downhill from a face close by.
 * Unlike a search in space, it never lands on another part, or on the far side of a thin wall.
 */
export class Walker {
  face: i32 = NONE;
  /** Of the face's three corners. */
  weights: v128 = f32x4.splat(0);
  squaredDistance: f32 = 0;
  private goal: v128 = f32x4.splat(0);
  private direction: v128 = f32x4.splat(0);
  private spokes: List<i32> = new List<i32>();

  constructor(public surface: Surface) {}

  point(): v128 {
    const s = this.surface, h = 3 * this.face, a = s.at(h), weights = this.weights;
    const onSide = addScaled(a, sub(s.at(h + 1), a), yOf(weights));
    return addScaled(onSide, sub(s.at(h + 2), a), zOf(weights));
  }

  spacing(): f32 {
    const s = this.surface, h = 3 * this.face, spacing = s.spacing;
    const corners = vec3(spacing[s.origin[h]], spacing[s.target(h)], spacing[s.apex(h)]);
    return dot(corners, this.weights);
  }

  /** Whether it stands within its face, and not on a side. */
  isInside(): bool {
    return (i32x4.bitmask(f32x4.eq(this.weights, f32x4.splat(0))) & 7) == 0;
  }

  walk(from: i32, goal: v128): void {
    this.walkAlong(from, goal, f32x4.splat(0));
  }

  /** Prefers points that lie along a unit `direction` from the goal, as a ray would find them. */
  walkAlong(from: i32, goal: v128, direction: v128): void {
    const s = this.surface;
    this.start(from, goal, direction);
    this.tryFace(from);
    for (let face = NONE; face != this.face;) {
      face = this.face;
      const isZero = i32x4.bitmask(f32x4.eq(this.weights, f32x4.splat(0))) & 7;
      if (popcnt(isZero) == 1) {
        const beyond = s.twin[next(3 * face + ctz(isZero))];
        if (beyond != NONE) this.tryFace(faceOf(beyond));
      } else if (isZero != 0) {
        const first = s.outgoing[s.origin[3 * face + ctz(~isZero)]];
        for (let h = first; h != NONE; h = s.around(h, first)) this.tryFace(faceOf(h));
      }
    }
  }

  /** Keeps to one line. Returns false if that does not touch the face `from`. */
  walkLine(from: i32, goal: v128, line: i32): bool {
    const s = this.surface, spokes = this.spokes;
    this.start(from, goal, f32x4.splat(0));
    for (let face = NONE; face != this.face;) {
      face = this.face;
      for (let corner = 3 * face; corner < 3 * face + 3; corner++) {
        linesAt(s, s.origin[corner], spokes);
        for (let i = 0; i < spokes.length; i++) {
          const h = spokes.at(i);
          if (s.line[h] == line) this.trySide(h, this.offsetOf(h), this.offsetOf(next(h)));
        }
      }
    }
    return this.squaredDistance < Infinity;
  }

  private start(from: i32, goal: v128, direction: v128): void {
    this.face = from;
    this.goal = goal;
    this.direction = direction;
    this.squaredDistance = Infinity;
  }

  private offsetOf(h: i32): v128 {
    const offset = sub(this.surface.at(h), this.goal);
    return addScaled(offset, this.direction, (FORESHORTENING - 1) * dot(offset, this.direction));
  }

  private tryFace(face: i32): void {
    const h = 3 * face, a = this.offsetOf(h), b = this.offsetOf(h + 1), c = this.offsetOf(h + 2);
    const ab = sub(b, a), ac = sub(c, a), normal = cross(ab, ac), square = dot(normal, normal);
    const v = dot(cross(ac, a), normal) / square, w = dot(cross(a, ab), normal) / square;
    if (v > 0 && w > 0 && v + w < 1) {
      this.offer(face, vec3(1 - v - w, v, w), addScaled(addScaled(a, ab, v), ac, w));
      return;
    }
    this.trySide(h, a, b);
    this.trySide(h + 1, b, c);
    this.trySide(h + 2, c, a);
  }

  private trySide(h: i32, a: v128, b: v128): void {
    const t = nearestShare(a, b), side = u32(h) % 3;
    const weights = side == 0
      ? vec3(1 - t, t, 0)
      : side == 1
      ? vec3(0, 1 - t, t)
      : vec3(t, 0, 1 - t);
    this.offer(faceOf(h), weights, t == 1 ? b : lerp(a, b, t));
  }

  private offer(face: i32, weights: v128, offset: v128): void {
    if (!(dot(offset, offset) < this.squaredDistance)) return;
    this.face = face;
    this.weights = weights;
    this.squaredDistance = dot(offset, offset);
  }
}

/** How far from `a` to `b` their segment comes nearest to the origin. */
export function nearestShare(a: v128, b: v128): f32 {
  const along = sub(b, a), t = -dot(a, along) / dot(along, along);
  return t >= 1 ? 1 : t > 0 ? t : 0;
}
