// Pictures of face numbers that follow the mesh. A pixel keeps all its layers (an A-buffer), so what
// a collapse uncovers is known without drawing anything else again.

import { filled, gathered, List, NONE, resized } from "../../../kernel/assembly/arrays.ts";
import { checkpoint } from "../../../kernel/assembly/host.ts";
import type { Surface } from "../surface.ts";
import { Histograms } from "./histograms.ts";
import { fragmentOf, type Stage } from "./stage.ts";
import { Swaps } from "./swaps.ts";

export class Pictures {
  /** For the last `measure`: eq. 4, and the pixels that changed pieces, in pictures. */
  change: f64 = 0;
  swapped: f64 = 0;
  private histograms: Histograms;
  private swaps!: Swaps;
  /** Each face's number in the pictures. Those that had gone before the first drawing have none. */
  private numbers: StaticArray<i32>;
  /** For each pixel of each view: the fragment that shows, and the start of its list of layers. */
  private front: StaticArray<u64>;
  private heads: StaticArray<i32>;
  /** The lists, in no order. What an occluder hides is in none. */
  private layers: StaticArray<u64>;
  private links: StaticArray<i32>;
  private used: i32 = 0;
  private free: i32 = NONE;
  /** By number: whether a trial has taken the face out. */
  private isLifted: StaticArray<bool>;
  /** What a trial has changed in `front`, in order: the view, the pixel and what was there. */
  private triedViews: List<i32> = new List<i32>();
  private triedPixels: List<i32> = new List<i32>();
  private triedFronts: List<u64> = new List<u64>();

  constructor(surface: Surface, private stage: Stage, isMutual: bool) {
    const mesh = stage.mesh, pixels = stage.views * stage.pixels;
    const room = i32(1.1 * stage.countFragments()) + 1024;
    this.histograms = new Histograms(mesh.facesLeft + 1, stage.views, stage.pixels, isMutual);
    this.numbers = new StaticArray<i32>(mesh.faceCount);
    this.isLifted = new StaticArray<bool>(mesh.facesLeft + 1);
    this.front = new StaticArray<u64>(pixels);
    this.heads = filled<i32>(pixels, NONE);
    this.layers = new StaticArray<u64>(room);
    this.links = new StaticArray<i32>(room);
    for (let i = 0; i < pixels; i++) this.front[i] = fragmentOf(stage.backdrop[i], 0);
    for (let face = 0, number = 0; face < mesh.faceCount; face++) {
      if (mesh.isRemoved[face]) continue;
      if (number % 4096 == 0) checkpoint();
      this.numbers[face] = ++number;
      this.draw(face);
    }
    this.swaps = new Swaps(surface, this.numbers, stage.views);
  }

  /** A row of views for the background, and then for each face that is left. */
  histogramsLeft(): StaticArray<i32> {
    const mesh = this.stage.mesh, rows = new StaticArray<i32>(mesh.facesLeft + 1);
    for (let face = 0, row = 1; face < mesh.faceCount; face++) {
      if (!mesh.isRemoved[face]) rows[row++] = this.numbers[face];
    }
    return gathered<i32>(this.histograms.counts, rows, this.stage.views);
  }

  draw(face: i32): void {
    const stage = this.stage, raster = stage.raster, number = this.numbers[face];
    for (let view = 0; view < stage.views; view++) {
      for (let i = stage.scan(view, face) - 1; i >= 0; i--) {
        const pixel = view * stage.pixels + raster.pixels[i], nearness = raster.nearness[i];
        if (nearness < stage.backdrop[pixel]) continue;
        const layer = this.newLayer(), fragment = fragmentOf(nearness, number);
        this.layers[layer] = fragment;
        this.links[layer] = this.heads[pixel];
        this.heads[pixel] = layer;
        if (fragment > this.front[pixel]) this.show(view, pixel, fragment);
      }
    }
  }

  /** The face's corners must be where they were when it was drawn. */
  erase(face: i32): void {
    const stage = this.stage, links = this.links, number = this.numbers[face];
    for (let view = 0; view < stage.views; view++) {
      for (let i = stage.scan(view, face) - 1; i >= 0; i--) {
        const pixel = view * stage.pixels + stage.raster.pixels[i];
        let layer = this.heads[pixel], before = NONE;
        while (layer != NONE && i32(this.layers[layer]) != number) layer = links[before = layer];
        if (layer == NONE) continue;
        if (before == NONE) this.heads[pixel] = links[layer];
        else links[before] = links[layer];
        links[layer] = this.free;
        this.free = layer;
        if (i32(this.front[pixel]) == number) this.show(view, pixel, this.nearest(pixel));
      }
    }
  }

  /** Begins a trial, in which some faces are out of the pictures. */
  lift(faces: List<i32>): void {
    const stage = this.stage;
    this.histograms.watch();
    for (let k = 0; k < faces.length; k++) this.isLifted[this.numbers[faces.at(k)]] = true;
    for (let view = 0; view < stage.views; view++) {
      for (let k = 0; k < faces.length; k++) {
        const number = this.numbers[faces.at(k)];
        if (this.histograms.countOf(number, view) == 0) continue;
        for (let i = stage.scan(view, faces.at(k)) - 1; i >= 0; i--) {
          const pixel = view * stage.pixels + stage.raster.pixels[i];
          if (i32(this.front[pixel]) == number) this.showForNow(view, pixel, this.nearest(pixel));
        }
      }
    }
    for (let k = 0; k < faces.length; k++) this.isLifted[this.numbers[faces.at(k)]] = false;
  }

  /** How the pictures differ from those before the trial. */
  measure(): void {
    this.change = this.histograms.change();
    this.swapped = f64(this.swaps.count()) / this.stage.pixels;
  }

  /** The same, if the lifted `faces` came back with `kept` for each corner at `v`. */
  measureWith(faces: List<i32>, v: i32, kept: i32): void {
    const stage = this.stage, raster = stage.raster, origin = stage.mesh.origin;
    const lifted = this.triedPixels.length, front = this.front;
    for (let k = 0; k < faces.length; k++) {
      const face = faces.at(k), number = this.numbers[face];
      const a = origin[3 * face], b = origin[3 * face + 1], c = origin[3 * face + 2];
      if (a == kept || b == kept || c == kept) continue;
      const p = a == v ? kept : a, q = b == v ? kept : b, r = c == v ? kept : c;
      for (let view = 0; view < stage.views; view++) {
        for (let i = stage.scanCorners(view, p, q, r) - 1; i >= 0; i--) {
          const pixel = view * stage.pixels + raster.pixels[i];
          const fragment = fragmentOf(raster.nearness[i], number);
          if (fragment > front[pixel]) this.showForNow(view, pixel, fragment);
        }
      }
    }
    this.measure();
    this.undoTo(lifted);
  }

  endTrial(): void {
    this.undoTo(0);
    this.histograms.stopWatching();
    this.swaps.endTrial();
  }

  @inline
  private show(view: i32, pixel: i32, fragment: u64): void {
    this.histograms.move(view, i32(this.front[pixel]), i32(fragment));
    this.front[pixel] = fragment;
  }

  @inline
  private showForNow(view: i32, pixel: i32, fragment: u64): void {
    this.triedViews.push(view);
    this.triedPixels.push(pixel);
    this.triedFronts.push(this.front[pixel]);
    this.swaps.move(view, i32(this.front[pixel]), i32(fragment));
    this.show(view, pixel, fragment);
  }

  private undoTo(length: i32): void {
    for (let i = this.triedPixels.length - 1; i >= length; i--) {
      const view = this.triedViews.at(i), pixel = this.triedPixels.at(i);
      this.swaps.move(view, i32(this.front[pixel]), i32(this.triedFronts.at(i)));
      this.show(view, pixel, this.triedFronts.at(i));
    }
    this.triedViews.length = this.triedPixels.length = this.triedFronts.length = length;
  }

  private nearest(pixel: i32): u64 {
    let nearest = fragmentOf(this.stage.backdrop[pixel], 0);
    for (let layer = this.heads[pixel]; layer != NONE; layer = this.links[layer]) {
      if (!this.isLifted[i32(this.layers[layer])]) nearest = max(nearest, this.layers[layer]);
    }
    return nearest;
  }

  private newLayer(): i32 {
    const layer = this.free;
    if (layer != NONE) {
      this.free = this.links[layer];
      return layer;
    }
    if (this.used == this.layers.length) {
      this.layers = resized<u64>(this.layers, this.used + this.used / 2);
      this.links = resized<i32>(this.links, this.layers.length);
    }
    return this.used++;
  }
}
