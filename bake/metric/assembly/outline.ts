// Along a side of the patch, where all of a skirt's triangles lie, the overlay has one dimension:
// its corners are the source's vertices on that side.

import { filled, List, sortByKey } from "../../kernel/assembly/arrays.ts";
import { im, minus, plus, re, scaled } from "../../kernel/assembly/complex.ts";
import { loadVec3 } from "../../kernel/assembly/vec3.ts";
import { next } from "./half_edges.ts";
import type { Samples } from "./samples.ts";
import { cornerWeights, type Surface } from "./surface.ts";

const ON_SIDE: f64 = 1e-12;

/** A bit for each side that `uv` lies on. */
export function sidesUnder(uv: v128): i32 {
  return i32(im(uv) < ON_SIDE) | i32(re(uv) + im(uv) > 1 - ON_SIDE) << 1 |
    i32(re(uv) < ON_SIDE) << 2;
}

/** How far round the outline a point of a side lies, from 0 to 3. */
function placeOn(side: i32, uv: v128): f64 {
  return side == 0 ? re(uv) : side == 1 ? 1 + im(uv) : 3 - im(uv);
}

/** A piece's vertices on the outline, in order. */
export class Outline {
  private points: StaticArray<v128>;
  /** Ends with infinity, at which every search stops. */
  private places: StaticArray<f64>;

  constructor(piece: Surface) {
    const uvs = piece.uvs, vertices = new List<i32>(64), placeOf = new StaticArray<f64>(uvs.length);
    for (let v = 0; v < uvs.length; v++) {
      const sides = sidesUnder(uvs[v]);
      if (sides == 0) continue;
      vertices.push(v);
      placeOf[v] = placeOn(ctz(sides), uvs[v]);
    }
    sortByKey(vertices.values, 0, vertices.length, placeOf);
    const points = new StaticArray<v128>(vertices.length);
    const places = filled<f64>(vertices.length + 1, Infinity);
    for (let i = 0; i < vertices.length; i++) {
      points[i] = loadVec3(piece.positions, vertices.at(i));
      places[i] = placeOf[vertices.at(i)];
    }
    this.points = points;
    this.places = places;
  }

  /** Samples the edge that leaves a corner of the level, and lies on `side`. */
  sample(side: i32, level: Surface, t: i32, corner: i32, samples: Samples): void {
    const start = placeOn(side, level.uv(t, corner));
    const end = placeOn(side, level.uv(t, next(corner)));
    const startWeights = cornerWeights(corner);
    const perPlace = scaled(minus(cornerWeights(next(corner)), startWeights), 1 / (end - start));
    const places = this.places, points = this.points, high = max(start, end);
    let count = samples.reserve(places.length);
    const weights = samples.weights.values, source = samples.source.values;
    for (let i = this.firstAfter(min(start, end)); places[i] < high; i++) {
      weights[count] = plus(startWeights, scaled(perPlace, places[i] - start));
      source[count++] = points[i];
    }
    samples.keep(count);
  }

  /** A binary search with no branch to mispredict. */
  @inline
  private firstAfter(place: f64): i32 {
    const places = this.places;
    let low = 0;
    for (let count = places.length; count > 1; count -= count >> 1) {
      low += count >> 1 & -i32(places[low + (count >> 1)] <= place);
    }
    return low + i32(places[low] <= place);
  }
}
