// Cuts large faces up without changing the shape, so that a value for each face can follow a field.

import { NONE } from "../../kernel/assembly/arrays.ts";
import { lerp } from "../../kernel/assembly/vec3.ts";
import { faceOf, next } from "../../collapse/assembly/halfedge_mesh.ts";
import { split } from "./edits.ts";
import type { Surface } from "./surface.ts";

/** The first round's limit is this many times the last's. */
const COARSEST: f32 = 16;
/** Single precision cannot halve an edge much shorter, in a model that lies within -1..1. */
const SHORTEST: f32 = 1e-6;

/**
 * Bisects longest edges (Rivara 1984) until none spans more than `limit`. Slivers multiply as they
 * are cut, so it goes in rounds, and is about even wherever `mostSplits` stops it.
 */
export function refine(s: Surface, limit: f32, mostSplits: i32): void {
  const most = s.vertexCount + mostSplits;
  for (let span = COARSEST * limit; span >= limit; span /= 2) {
    for (let face = 0; face < s.faceCount; face++) {
      for (let h = longestOf(s, face); s.spanOf(h) > span; h = longestOf(s, face)) {
        if (s.vertexCount >= most) return;
        while (s.twin[h] != NONE) {
          const beyond = longestOf(s, faceOf(s.twin[h]));
          if (s.spanOf(beyond) <= s.spanOf(h)) break;
          h = beyond;
        }
        if (s.lengthOf(h) < SHORTEST) break;
        split(s, h, lerp(s.at(h), s.at(next(h)), 0.5));
      }
    }
  }
}

function longestOf(s: Surface, face: i32): i32 {
  const h = 3 * face, a = s.spanOf(h), b = s.spanOf(h + 1), c = s.spanOf(h + 2);
  return a >= b && a >= c ? h : b >= c ? h + 1 : h + 2;
}
