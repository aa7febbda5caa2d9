// A skirt's triangles lie along a side of the patch, with no area in patch space. Their overlay
// with the source is therefore one-dimensional: its corners are the source's vertices on that side.

import { List, NONE, sortByKey } from "../../kernel/assembly/arrays.ts";
import { im, plus, re, scaled } from "../../kernel/assembly/complex.ts";
import { loadVec3 } from "../../kernel/assembly/vec3.ts";
import type { Samples } from "./samples.ts";
import { cornerWeights, type Surface } from "./surface.ts";

function isOnSide(side: i32, uv: v128): bool {
  return abs(side == 0 ? im(uv) : side == 1 ? 1 - re(uv) - im(uv) : re(uv)) < 1e-12;
}

function alongSide(side: i32, uv: v128): f64 {
  return side == 0 ? re(uv) : side == 1 ? im(uv) : 1 - im(uv);
}

/** The side that all of a triangle lies on, or NONE. */
export function sideUnder(level: Surface, t: i32): i32 {
  for (let side = 0; side < 3; side++) {
    let corners = 0;
    while (corners < 3 && isOnSide(side, level.uv(t, corners))) corners++;
    if (corners == 3) return side;
  }
  return NONE;
}

/** A piece's vertices along one side, in order. */
export class OutlineSide {
  private vertices: List<i32> = new List<i32>();
  private along: StaticArray<f64>;

  constructor(private piece: Surface, private side: i32) {
    this.along = new StaticArray<f64>(piece.uvs.length);
    for (let v = 0; v < piece.uvs.length; v++) {
      if (!isOnSide(side, piece.uvs[v])) continue;
      this.vertices.push(v);
      this.along[v] = alongSide(side, piece.uvs[v]);
    }
    sortByKey(this.vertices.values, 0, this.vertices.length, this.along);
  }

  /** Samples the edges that run forwards. One that runs back is another triangle's too. */
  sample(level: Surface, t: i32, samples: Samples): void {
    for (let from = 0; from < 3; from++) {
      const to = (from + 1) % 3;
      const start = alongSide(this.side, level.uv(t, from)),
        end = alongSide(this.side, level.uv(t, to));
      for (let i = this.firstAfter(start); i < this.vertices.length; i++) {
        const v = this.vertices.at(i), share = (this.along[v] - start) / (end - start);
        if (this.along[v] >= end) break;
        const weights = plus(
          scaled(cornerWeights(from), 1 - share),
          scaled(cornerWeights(to), share),
        );
        samples.add(t, weights, loadVec3(this.piece.positions, v));
      }
    }
  }

  private firstAfter(start: f64): i32 {
    let low = 0;
    for (let high = this.vertices.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.along[this.vertices.at(middle)] > start) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
