import { add, addScaled, dot, scale, vec3 } from "../../kernel/assembly/vec3.ts";
import type { Coding } from "./coding.ts";

/** As `sampleIndex` in bundle/map_tiles.ts, for a tile of `cells` a side. */
export function sampleIndex(cells: i32, i: i32, j: i32): i32 {
  return (j * (2 * cells + 3 - j) >> 1) + i;
}

export function sampleCount(cells: i32): i32 {
  return sampleIndex(cells, 0, cells) + 1;
}

/** How much of the hexagon round a lattice point lies in the patch. */
function shareOf(cells: i32, i: i32, j: i32): f32 {
  if (i < 0 || j < 0 || i + j > cells) return 0;
  const sides = i32(i == 0) + i32(j == 0) + i32(i + j == cells);
  return sides == 0 ? 1 : sides == 1 ? 0.5 : f32(1.0 / 6);
}

/** One texel of one patch, in floats. It is drawn at its finest, then halved again and again. */
export class Lattice {
  cells: i32 = 0;
  samples: StaticArray<v128>;
  private texels: StaticArray<u32>;
  private bytes: StaticArray<u8>;
  private sum: v128 = f32x4.splat(0);
  private weight: f32 = 0;

  constructor(maxCells: i32, private coding: Coding, private holdsNormals: bool) {
    this.samples = new StaticArray<v128>(sampleCount(maxCells));
    this.texels = new StaticArray<u32>(sampleCount(maxCells));
    this.bytes = new StaticArray<u8>(sampleCount(maxCells) * sizeof<u32>());
  }

  /**
   * Filters with the coarser lattice's hat function: a sample counts twice as much as each of its
   * six neighbours. It works in place, as writing never catches up with reading.
   */
  halve(): void {
    const cells = this.cells / 2;
    for (let j = 0; j <= cells; j++) {
      const row = sampleIndex(cells, 0, j);
      for (let i = 0; i + j <= cells; i++) {
        const isInside = i > 0 && j > 0 && i + j < cells;
        this.samples[row + i] = isInside
          ? this.meanInside(2 * i, 2 * j)
          : this.meanAround(2 * i, 2 * j);
      }
    }
    this.cells = cells;
  }

  quantize(): void {
    for (let at = 0, count = sampleCount(this.cells); at < count; at++) {
      const sample = this.samples[at];
      this.texels[at] = this.coding.encode(this.holdsNormals ? toUnitCube(sample) : sample);
    }
  }

  /** Some bytes of each quantized sample, at the start of an array that the next call overwrites. */
  lanes(first: i32, channels: i32): StaticArray<u8> {
    const bytes = changetype<usize>(this.bytes);
    // Each is written as a word, whose spare bytes the next covers.
    for (let at = 0, count = sampleCount(this.cells); at < count; at++) {
      store<u32>(bytes + at * channels, this.texels[at] >> 8 * first);
    }
    return this.bytes;
  }

  /** `meanAround`, where all the neighbours count in full. */
  private meanInside(i: i32, j: i32): v128 {
    const samples = this.samples, at = sampleIndex(this.cells, i, j);
    const above = at - (this.cells + 2 - j), below = at + (this.cells + 1 - j);
    const row = addScaled(add(samples[at - 1], samples[at + 1]), samples[at], 2);
    const others = add(
      add(samples[above], samples[above + 1]),
      add(samples[below - 1], samples[below]),
    );
    return scale(add(row, others), 1.0 / 8);
  }

  private meanAround(i: i32, j: i32): v128 {
    this.sum = f32x4.splat(0);
    this.weight = 0;
    this.gather(i, j, 2);
    this.gather(i - 1, j, 1);
    this.gather(i + 1, j, 1);
    this.gather(i, j - 1, 1);
    this.gather(i + 1, j - 1, 1);
    this.gather(i, j + 1, 1);
    this.gather(i - 1, j + 1, 1);
    return scale(this.sum, 1 / this.weight);
  }

  private gather(i: i32, j: i32, hat: f32): void {
    const weight = hat * shareOf(this.cells, i, j);
    if (weight == 0) return;
    this.sum = addScaled(this.sum, this.samples[sampleIndex(this.cells, i, j)], weight);
    this.weight += weight;
  }
}

/** A direction, made one long and moved from -1..1 to the 0..1 of a `Coding`. Its w stays. */
function toUnitCube(sample: v128): v128 {
  const direction = f32x4.replace_lane(sample, 3, 0), squared = dot(direction, direction);
  const moved = squared > 0
    ? addScaled(f32x4.splat(0.5), direction, 0.5 / sqrt(squared))
    : vec3(0.5, 1, 0.5);
  return f32x4.replace_lane(moved, 3, f32x4.extract_lane(sample, 3));
}
