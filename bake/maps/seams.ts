/**
 * Makes neighbouring tiles agree on their outlines, at every resolution.
 *
 * An edge or a corner can be no finer than the coarsest patch at it. Up to that patch's top, its
 * samples are the mean of the patches' own. Beyond, it shows what it showed there: a corner keeps
 * its value, and an edge is interpolated as the GPU interpolates the coarser side.
 */

import { CODINGS } from "../../bundle/map_coding.ts";
import { type MapName, SAMPLE_BYTES, sampleIndex } from "../../bundle/map_tiles.ts";
import type { PatchedSurface } from "../patching/patched_surface.ts";
import { tileIn, type TileStore } from "./tile_store.ts";

/** Rewrites the outlines of one map's tiles in place. */
export function stitchSeams(
  { corners, twins }: Pick<PatchedSurface, "corners" | "twins">,
  topResolutions: Uint8Array,
  map: MapName,
  store: TileStore,
): void {
  const stitcher = new Stitcher(topResolutions, map, store);
  // Corners come first: they are the ends of the edges that are interpolated.
  const fans = Map.groupBy(corners.keys(), (side) => corners[side]);
  for (const sides of fans.values()) stitcher.stitchCorner(sides);
  twins.forEach((twin, side) => {
    if (twin > side) stitcher.stitchEdge(side, twin);
  });
}

class Stitcher {
  constructor(readonly tops: Uint8Array, readonly map: MapName, readonly store: TileStore) {}

  /** Stitches the corner at which all of `sides` start. */
  stitchCorner(sides: number[]): void {
    const shared = sides.reduce((least, side) => Math.min(least, this.#top(side)), Infinity);
    for (let k = 0; k <= shared; k++) {
      const voters = sides.filter((side) => this.#votes(side, k, shared));
      const value = this.#mean(voters.map((side) => this.#sample(side, k, 0)));
      for (const side of sides) {
        const last = k < shared ? k : this.#top(side);
        for (let finer = k; finer <= last; finer++) this.#sample(side, finer, 0).set(value);
      }
    }
  }

  /** Stitches the samples between the corners of two twin sides. */
  stitchEdge(side: number, twin: number): void {
    const [coarse, fine] = this.#top(side) <= this.#top(twin) ? [side, twin] : [twin, side];
    const shared = this.#top(coarse);
    for (let k = 1; k <= this.#top(fine); k++) {
      const cells = 1 << k;
      for (let step = 1; step < cells; step++) {
        const sample = this.#sample(fine, k, step);
        if (k > shared) {
          sample.set(this.#interpolate(fine, shared, step / 2 ** (k - shared)));
        } else {
          const facing = this.#sample(coarse, k, cells - step);
          if (this.#votes(fine, k, shared)) facing.set(this.#mean([sample, facing]));
          sample.set(facing);
        }
      }
    }
  }

  #top(side: number): number {
    return this.tops[Math.floor(side / 3)];
  }

  /** What is shared last is seen up close, so a finer patch's blurred copy is left out of it. */
  #votes(side: number, resolution: number, shared: number): boolean {
    return resolution < shared || this.#top(side) === shared;
  }

  /** The sample `step` cells along a side, in place. */
  #sample(side: number, resolution: number, step: number): Uint8Array {
    const rest = (1 << resolution) - step;
    const [i, j] = side % 3 === 0 ? [step, 0] : side % 3 === 1 ? [rest, step] : [0, rest];
    const at = sampleIndex(resolution, i, j) * SAMPLE_BYTES;
    return tileIn(this.store, Math.floor(side / 3), resolution).subarray(at, at + SAMPLE_BYTES);
  }

  /** Normals are not renormalised here, because the GPU does not on the other side. */
  #interpolate(side: number, resolution: number, step: number): Uint8Array {
    const { values, toByte } = CODINGS[this.map];
    const from = this.#sample(side, resolution, Math.floor(step));
    const to = this.#sample(side, resolution, Math.ceil(step));
    return from.map((byte, c) => toByte(values[byte] + step % 1 * (values[to[c]] - values[byte])));
  }

  #mean(samples: Uint8Array[]): number[] {
    const { values, toByte } = CODINGS[this.map];
    const sum = [0, 1, 2].map((c) => samples.reduce((sum, bytes) => sum + values[bytes[c]], 0));
    const divisor = this.map === "normal" ? Math.hypot(...sum) : samples.length;
    // Normals cancel where a sheet folds back on itself.
    return divisor > 0 ? sum.map((value) => toByte(value / divisor)) : [...samples[0]];
  }
}
