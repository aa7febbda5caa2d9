// The Delaunay triangulation of the samples, reached on the surface by flipping edges.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { cross, dot, length, lerp, normalize, sub } from "../../kernel/assembly/vec3.ts";
import type { Draft } from "./draft.ts";
import { flip } from "./edits.ts";

/** Under this shape a triangle is as good as folded, and any flip that helps it is made. */
const POOR: f32 = 0.2;
/** How far from the ground a flip may take an edge's middle, in spacings. */
const LEEWAY: f32 = 0.08;
/** Flips need not end on a curved surface. */
const MOST_SWEEPS = 6;

export class Flipper {
  private spokes: List<i32> = new List<i32>();

  constructor(private draft: Draft) {}

  run(): void {
    for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) if (!this.sweep()) return;
  }

  /** Visits each edge once. Returns whether it flipped any. */
  sweep(): bool {
    const mesh = this.draft.mesh, faces = this.draft.liveFaces();
    let hasFlipped = false;
    for (let i = 0; i < faces.length; i++) {
      for (let h = 3 * faces.at(i); h < 3 * faces.at(i) + 3; h++) {
        if (mesh.twin[h] > h || mesh.line[h] != NONE || !this.gains(h)) continue;
        flip(mesh, h);
        hasFlipped = true;
      }
    }
    return hasFlipped;
  }

  private gains(h: i32): bool {
    const draft = this.draft, mesh = draft.mesh, points = mesh.points;
    const a = mesh.origin[h], b = mesh.target(h), c = mesh.apex(h), d = mesh.apex(mesh.twin[h]);
    const before = min(draft.shapeOf(a, b, c), draft.shapeOf(b, a, d));
    if (before >= POOR && isDelaunay(points[a], points[b], points[c], points[d])) return false;
    const after = min(draft.shapeOf(a, d, c), draft.shapeOf(b, c, d));
    if (after <= min(before, POOR) || this.areJoined(c, d)) return false;
    if (before < 0 && after > 0) return true;

    // On a ridge, the other diagonal would cut a notch.
    const across = normalize(cross(sub(points[b], points[a]), sub(points[d], points[c])));
    const leeway = LEEWAY * mesh.spacingAlong(h) * (before < POOR ? 2 : 1);
    if (abs(dot(across, sub(points[c], points[a]))) <= leeway) return true;
    return this.gapAtMiddle(c, d) <= max(this.gapAtMiddle(a, b), leeway);
  }

  private areJoined(a: i32, b: i32): bool {
    const mesh = this.draft.mesh, spokes = mesh.spokesOf(a, this.spokes);
    for (let i = 0; i < spokes.length; i++) if (mesh.otherEnd(spokes.at(i), a) == b) return true;
    return a == b;
  }

  private gapAtMiddle(a: i32, b: i32): f32 {
    const draft = this.draft, walker = draft.walker;
    const middle = lerp(draft.mesh.points[a], draft.mesh.points[b], 0.5);
    walker.walk(draft.seats[a], middle);
    const fromA = walker.squaredDistance;
    walker.walk(draft.seats[b], middle);
    return sqrt(min(fromA, walker.squaredDistance));
  }
}

/** Whether the angles that face ab, at c and d, come to no more than half a turn. */
function isDelaunay(a: v128, b: v128, c: v128, d: v128): bool {
  // The slack keeps the diagonal of a square from turning for ever.
  return cotangent(sub(a, c), sub(b, c)) + cotangent(sub(a, d), sub(b, d)) >= -1e-3;
}

function cotangent(u: v128, v: v128): f32 {
  return dot(u, v) / length(cross(u, v));
}
