import type { Coding } from "../../maps/assembly/coding.ts";

/** The pictures of an atlas, as RGBA bytes. One that is not wanted is null. */
export class Layers {
  isPainted: StaticArray<bool>;

  constructor(
    public width: i32,
    public height: i32,
    public srgb: Coding,
    public linear: Coding,
    /** With the cut-out's alpha. */
    public color: StaticArray<u32> | null,
    /** Occlusion, roughness and metalness. */
    public finish: StaticArray<u32> | null,
    public emission: StaticArray<u32> | null,
    public relief: StaticArray<u32> | null,
  ) {
    this.isPainted = new StaticArray<bool>(width * height);
  }

  /** Spreads the charts until they meet, so that no filter or mip level shows a seam's gutter. */
  fillGutters(): void {
    const width = this.width, count = this.isPainted.length, queue = new StaticArray<i32>(count);
    let end = 0;
    for (let texel = 0; texel < count; texel++) if (this.isPainted[texel]) queue[end++] = texel;
    for (let i = 0; i < end; i++) {
      const from = queue[i], x = from % width;
      if (x > 0 && this.spread(from, from - 1)) queue[end++] = from - 1;
      if (x < width - 1 && this.spread(from, from + 1)) queue[end++] = from + 1;
      if (from >= width && this.spread(from, from - width)) queue[end++] = from - width;
      if (from + width < count && this.spread(from, from + width)) queue[end++] = from + width;
    }
  }

  @inline
  private spread(from: i32, to: i32): bool {
    if (this.isPainted[to]) return false;
    this.isPainted[to] = true;
    copy(this.color, from, to);
    copy(this.finish, from, to);
    copy(this.emission, from, to);
    copy(this.relief, from, to);
    return true;
  }
}

function copy(layer: StaticArray<u32> | null, from: i32, to: i32): void {
  if (layer) layer[to] = layer[from];
}
