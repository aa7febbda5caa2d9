/**
 * Makes neighbouring tiles agree on their outlines, at every resolution.
 *
 * An edge or a corner can be no finer than the coarsest patch at it. Up to that patch's top, its
 * samples are the mean of the patches' own. Beyond, it shows what it showed there: a corner keeps
 * its value, and an edge is interpolated as the GPU interpolates the coarser side.
 */

import { type Coding, CODINGS } from "../../bundle/map_coding.ts";
import { sampleIndex } from "../../bundle/map_tiles.ts";
import { MAPS } from "../../bundle/maps.ts";
import type { PatchedSurface } from "../patching/patched_surface.ts";
import { tileStart, type TileStore } from "./tile_store.ts";

/** For a store that holds only some patches' tiles: those patches, and their earlier tiles. */
export interface Redrawn {
  patches: Set<number>;
  store: TileStore;
}

/** Rewrites the outlines of one map's tiles in place. Seams with what is not `redrawn` stay. */
export function stitchSeams(
  { corners, twins }: Pick<PatchedSurface, "corners" | "twins">,
  topResolutions: Uint8Array,
  store: TileStore,
  redrawn?: Redrawn,
): void {
  const stitcher = new Stitcher(topResolutions, store);
  const isDrawn = (side: number): boolean => redrawn?.patches.has(Math.floor(side / 3)) ?? true;
  // Corners come first: they are the ends of the edges that are interpolated.
  const fans = Map.groupBy(corners.keys(), (side) => corners[side]);
  for (const sides of fans.values()) {
    if (sides.every(isDrawn)) stitcher.stitchCorner(sides);
    else for (const side of sides.filter(isDrawn)) stitcher.restore(side, "corner", redrawn!.store);
  }
  twins.forEach((twin, side) => {
    if (twin < 0 || !isDrawn(side)) return;
    if (!isDrawn(twin)) stitcher.restore(side, "edge", redrawn!.store);
    else if (twin > side) stitcher.stitchEdge(side, twin);
  });
}

/** A sample is named by where it starts in the sheet of its resolution. */
class Stitcher {
  readonly #coding: Coding;
  readonly #channels: number;
  readonly #sum = new Float64Array(3);

  constructor(readonly tops: Uint8Array, readonly store: TileStore) {
    this.#coding = CODINGS[MAPS[store.map].coding];
    this.#channels = MAPS[store.map].channels;
  }

  /** Stitches the corner at which all of `sides` start. */
  stitchCorner(sides: number[]): void {
    const shared = sides.reduce((least, side) => Math.min(least, this.#top(side)), Infinity);
    for (let k = 0; k <= shared; k++) {
      const voters = sides.filter((side) => this.#votes(side, k, shared));
      const mean = this.#average(k, voters.map((side) => this.#sample(side, k, 0)));
      for (const side of sides) {
        const last = k < shared ? k : this.#top(side);
        for (let finer = k; finer <= last; finer++) {
          this.#copy(k, mean, finer, this.#sample(side, finer, 0));
        }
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
        if (k > shared) {
          this.#interpolate(fine, shared, k, step);
        } else {
          const sample = this.#sample(fine, k, step);
          const facing = this.#sample(coarse, k, cells - step);
          if (this.#votes(fine, k, shared)) {
            this.#copy(k, this.#average(k, [sample, facing]), k, facing);
          } else this.#copy(k, facing, k, sample);
        }
      }
    }
  }

  /** Takes the corner at which a side starts, or its whole edge, from a store that is laid alike. */
  restore(side: number, part: "corner" | "edge", { sheets }: TileStore): void {
    for (let k = 0; k <= this.#top(side); k++) {
      for (let step = 0; step < (part === "edge" ? 1 << k : 1); step++) {
        const at = this.#sample(side, k, step);
        this.store.sheets[k].set(sheets[k].subarray(at, at + this.#channels), at);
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

  /** The sample `step` cells along a side. */
  #sample(side: number, resolution: number, step: number): number {
    const rest = (1 << resolution) - step, k = side % 3;
    const i = k === 0 ? step : k === 1 ? rest : 0, j = k === 0 ? 0 : k === 1 ? step : rest;
    return tileStart(this.store, Math.floor(side / 3), resolution) +
      sampleIndex(resolution, i, j) * this.#channels;
  }

  #copy(fromResolution: number, from: number, toResolution: number, to: number): void {
    const source = this.store.sheets[fromResolution], target = this.store.sheets[toResolution];
    for (let c = 0; c < this.#channels; c++) target[to + c] = source[from + c];
  }

  /** Normals are not renormalised here, because the GPU does not on the other side. */
  #interpolate(side: number, coarse: number, fine: number, step: number): void {
    const { values, toByte } = this.#coding;
    const source = this.store.sheets[coarse], target = this.store.sheets[fine];
    const place = step / (1 << fine - coarse), before = Math.floor(place);
    const from = this.#sample(side, coarse, before), to = this.#sample(side, coarse, before + 1);
    const sample = this.#sample(side, fine, step);
    for (let c = 0; c < this.#channels; c++) {
      const start = values[source[from + c]], end = values[source[to + c]];
      target[sample + c] = toByte(start + (place - before) * (end - start));
    }
  }

  /** Puts the mean of some samples in the first of them, and gives that one. */
  #average(resolution: number, samples: number[]): number {
    const { values, toByte } = this.#coding;
    const sheet = this.store.sheets[resolution], sum = this.#sum;
    for (let c = 0; c < this.#channels; c++) {
      sum[c] = 0;
      for (const sample of samples) sum[c] += values[sheet[sample + c]];
    }
    const length = Math.sqrt(sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2]);
    const divisor = this.store.map === "normal" ? length : samples.length;
    // Normals cancel where a sheet folds back on itself.
    if (divisor === 0) return samples[0];
    for (let c = 0; c < this.#channels; c++) sheet[samples[0] + c] = toByte(sum[c] / divisor);
    return samples[0];
  }
}
