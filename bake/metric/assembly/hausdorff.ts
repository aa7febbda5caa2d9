// The baseline that ignores sliding: how far the source lies from the nearest point of a level.

import { List } from "../../kernel/assembly/arrays.ts";
import { roomIn } from "../../kernel/assembly/room.ts";
import { squaredDistanceTo } from "../../kernel/assembly/triangle.ts";
import { add, dot, scale, sub } from "../../kernel/assembly/vec3.ts";
import type { Samples } from "./samples.ts";
import type { Surface } from "./surface.ts";

/**
 * Samples are taken in bands of length, from the longest: most are then shorter than the distance
 * found so far, and need no search. This is the ratio of squared lengths across a band.
 */
const BAND: f32 = 0.5;
/** Below this share of the longest vector, the stored byte is 1 anyway. */
const NEGLIGIBLE: f32 = 1 / 256.0;

export class Hausdorff {
  /** A ball round each triangle. */
  private centers: List<v128> = new List<v128>();
  private radii: List<f32> = new List<f32>();

  /**
   * Over the samples of the level's first `triangles`, which are those of its unstitched form.
   * Their difference vectors are the last of `vectors`, and no longer than `longest`.
   */
  distance(
    level: Surface,
    triangles: i32,
    samples: Samples,
    vectors: List<v128>,
    longest: f32,
  ): f32 {
    this.encloseTriangles(level, triangles);
    const owners = samples.triangle.values, values = vectors.values;
    const count = samples.count, first = vectors.length - count;
    let most = NEGLIGIBLE * longest * NEGLIGIBLE * longest;
    for (let above = f32(Infinity), least = BAND * longest * longest; above > most; least *= BAND) {
      for (let i = 0; i < count && owners[i] < triangles; i++) {
        const squared = dot(values[first + i], values[first + i]);
        if (squared <= least || squared <= most || squared > above) continue;
        most = max(most, this.nearest(level, owners[i], samples.source.at(i), squared, most));
      }
      above = least;
    }
    return sqrt(most);
  }

  /** The squared distance to the level, sought outwards from a triangle until it is `enough`. */
  private nearest(level: Surface, own: i32, point: v128, least: f32, enough: f32): f32 {
    const centers = this.centers.values, radii = this.radii.values, count = this.radii.length;
    let reach = sqrt(least);
    for (let step = 0; step < count; step++) {
      let t = own + (step >> 1 ^ -(step & 1));
      t += select(count, 0, t < 0) - select(count, 0, t >= count);
      const toCenter = sub(centers[t], point);
      if (dot(toCenter, toCenter) > (radii[t] + reach) * (radii[t] + reach)) continue;
      const a = sub(level.position(t, 0), point), b = sub(level.position(t, 1), point);
      least = min(least, squaredDistanceTo(a, b, sub(level.position(t, 2), point)));
      if (least <= enough) break;
      reach = sqrt(least);
    }
    return least;
  }

  private encloseTriangles(level: Surface, count: i32): void {
    const centers = roomIn<v128>(this.centers, count), radii = roomIn<f32>(this.radii, count);
    for (let t = 0; t < count; t++) {
      const a = level.position(t, 0), b = level.position(t, 1), c = level.position(t, 2);
      const low = f32x4.pmin(a, f32x4.pmin(b, c)), high = f32x4.pmax(a, f32x4.pmax(b, c));
      centers[t] = scale(add(low, high), 0.5);
      radii[t] = 0.5 * sqrt(dot(sub(high, low), sub(high, low)));
    }
    this.centers.length = this.radii.length = count;
  }
}
