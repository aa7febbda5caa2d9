/** A surface's maps on the GPU: one texture a map, read by shaders/atlas.wgsl. */

import { type Coding, CODINGS } from "../bundle/map_coding.ts";
import { decodeMapPage, type MapPage } from "../bundle/map_page.ts";
import {
  type AtlasLayout,
  atlasLayout,
  type MapName,
  type MapsInfo,
  mapsOf,
  MAX_ATLAS_SIZE,
  MAX_RESOLUTION,
  SAMPLE_BYTES,
  sampleIndex,
  type Sheet,
  tileRanks,
  tileSamples,
} from "../bundle/map_tiles.ts";

const FORMATS: Record<MapName, GPUTextureFormat> = {
  color: "rgba8unorm-srgb",
  normal: "rgba8unorm",
};
const TEXEL_BYTES = 4;
const TILE_TOP_BITS = 4;

/** Where the members of the shader's `AtlasInfo` start, in words. */
const INFO = { color: 0, hasColorMap: 3, texelSize: 4, finestResolution: 6, sheets: 8 };
const SHEET_WORDS = 4;
const INFO_WORDS = INFO.sheets + SHEET_WORDS * (MAX_RESOLUTION + 1);

const bindGroupLayouts = new WeakMap<GPUDevice, GPUBindGroupLayout>();

/** The texture memory that an `Atlas` takes. Infinite if its sheets do not fit in a texture. */
export function atlasBytes(info: MapsInfo, finestResolution: number): number {
  const layout = atlasLayout(info.topResolutions, finestResolution);
  return layout ? layout.width * layout.height * TEXEL_BYTES * mapsOf(info).length : Infinity;
}

/**
 * The sheets of one surface, up to a chosen resolution. Pages may come in any order and between
 * frames: a sheet is drawn from once it and all coarser ones are complete.
 */
export class Atlas {
  /** For group 1 of a pipeline that includes shaders/atlas.wgsl. */
  readonly bindGroup: GPUBindGroup;
  readonly #device: GPUDevice;
  readonly #layout: AtlasLayout;
  readonly #tiles: Uint32Array;
  readonly #info: GPUBuffer;
  readonly #textures: Partial<Record<MapName, GPUTexture>> = {};
  /** For each sheet, how many tiles of any map have yet to come. */
  readonly #missing: number[];

  /** The layout of every atlas's `bindGroup`. */
  static layout(device: GPUDevice): GPUBindGroupLayout {
    if (!bindGroupLayouts.has(device)) {
      const visibility = GPUShaderStage.FRAGMENT;
      const entries = [{ buffer: {} }, { sampler: {} }, { texture: {} }, { texture: {} }]
        .map((entry, binding) => ({ binding, visibility, ...entry }));
      bindGroupLayouts.set(device, device.createBindGroupLayout({ label: "atlas", entries }));
    }
    return bindGroupLayouts.get(device)!;
  }

  constructor(device: GPUDevice, info: MapsInfo, finestResolution: number) {
    const layout = atlasLayout(info.topResolutions, finestResolution);
    if (!layout) {
      throw new RangeError(
        `Maps up to resolution ${finestResolution} need over ${MAX_ATLAS_SIZE} texels a side`,
      );
    }
    this.#device = device;
    this.#layout = layout;
    this.#tiles = tileRanks(info.topResolutions)
      .map((rank, patch) => rank << TILE_TOP_BITS | info.topResolutions[patch]);
    this.#missing = layout.sheets.map((sheet) => sheet.tiles * mapsOf(info).length);

    for (const map of mapsOf(info)) {
      this.#textures[map] = device.createTexture({
        label: `${map} atlas`,
        size: [layout.width, layout.height],
        format: FORMATS[map],
        usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
      });
    }
    this.#info = device.createBuffer({
      label: "atlas info",
      size: INFO_WORDS * 4,
      usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
    });
    device.queue.writeBuffer(this.#info, 0, packInfo(info, layout));

    // With a constant colour, the colour's binding is never read, but must still be filled.
    const { normal, color = normal } = this.#textures;
    this.bindGroup = device.createBindGroup({
      label: "atlas",
      layout: Atlas.layout(device),
      entries: [
        { buffer: this.#info },
        device.createSampler({ label: "atlas", magFilter: "linear", minFilter: "linear" }),
        normal!.createView(),
        color!.createView(),
      ].map((resource, binding) => ({ binding, resource })),
    });
  }

  /** What `sampleSurface` needs to know of a patch: its rank and top resolution, in 28 bits. */
  tileOf(patch: number): number {
    return this.#tiles[patch];
  }

  /** Decodes a page into its sheet; give each page once. One finer than the atlas is skipped. */
  upload(page: MapPage): void {
    const { map, resolution, first, count } = page;
    const sheet = this.#layout.sheets[resolution];
    if (!sheet) return;
    const texture = this.#textures[map];
    if (!texture || first % 2 !== 0 || first + count > sheet.tiles) {
      throw new RangeError(`Sheet ${resolution} has no ${map} page of ${count} tiles at ${first}`);
    }

    const samples = decodeMapPage(page);
    const tileBytes = tileSamples(resolution) * SAMPLE_BYTES;
    for (let done = 0; done < count;) {
      const block = (first + done) / 2;
      const column = block % sheet.columns;
      const tiles = Math.min(count - done, 2 * (sheet.columns - column));
      const strip = new Strip(sheet, resolution, Math.ceil(tiles / 2));
      for (let tile = 0; tile < tiles; tile++, done++) {
        strip.place(tile, samples.subarray(done * tileBytes), CODINGS[map]);
      }
      const y = sheet.y + Math.floor(block / sheet.columns) * sheet.blockHeight;
      this.#device.queue.writeTexture(
        { texture, origin: [column * sheet.blockWidth, y] },
        strip.texels,
        { bytesPerRow: strip.width * TEXEL_BYTES },
        [strip.width, sheet.blockHeight],
      );
    }
    this.#missing[resolution] -= count;
    this.#showCompleteSheets();
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    for (const texture of Object.values(this.#textures)) texture.destroy();
    this.#info.destroy();
  }

  #showCompleteSheets(): void {
    const incomplete = this.#missing.findIndex((tiles) => tiles > 0);
    const finest = Math.max((incomplete < 0 ? this.#missing.length : incomplete) - 1, 0);
    this.#device.queue.writeBuffer(this.#info, INFO.finestResolution * 4, Float32Array.of(finest));
  }
}

function packInfo({ color }: MapsInfo, { width, height, sheets }: AtlasLayout): ArrayBuffer {
  const words = new Float32Array(INFO_WORDS);
  if (color) words.set(color, INFO.color);
  else new Uint32Array(words.buffer)[INFO.hasColorMap] = 1;
  words.set([1 / width, 1 / height], INFO.texelSize);
  sheets.forEach(({ columns, y }, k) => {
    words.set([1 << k, columns, y], INFO.sheets + SHEET_WORDS * k);
  });
  return words.buffer;
}

/** The texels of some blocks that lie side by side. */
class Strip {
  readonly width: number;
  readonly texels: Uint8Array<ArrayBuffer>;

  constructor(readonly sheet: Sheet, readonly resolution: number, blocks: number) {
    this.width = blocks * sheet.blockWidth;
    this.texels = new Uint8Array(this.width * sheet.blockHeight * TEXEL_BYTES);
  }

  /** Writes the strip's `tile`th tile, and the texels just past its diagonal. */
  place(tile: number, samples: Uint8Array, { values, toByte }: Coding): void {
    const { texels, resolution, sheet: { blockWidth } } = this;
    const cells = 1 << resolution;
    const turned = tile % 2 === 1;
    const stepI = turned ? -TEXEL_BYTES : TEXEL_BYTES;
    const stepJ = stepI * this.width;
    const corner = (tile >> 1) * blockWidth + (turned ? cells * this.width + blockWidth - 1 : 0);

    for (let j = 0; j <= cells; j++) {
      let from = sampleIndex(resolution, 0, j) * SAMPLE_BYTES;
      let to = corner * TEXEL_BYTES + j * stepJ;
      for (let i = 0; i + j <= cells; i++, from += SAMPLE_BYTES, to += stepI) {
        texels[to] = samples[from];
        texels[to + 1] = samples[from + 1];
        texels[to + 2] = samples[from + 2];
      }
      if (j === 0) continue;
      // Completing a cell's parallelogram makes bilinear filtering linear in it, so that the
      // diagonal shows its own samples alone, as the neighbour's side does.
      for (let at = to; at < to + SAMPLE_BYTES; at++) {
        const ends = values[texels[at - stepI]] + values[texels[at - stepJ]];
        texels[at] = toByte(ends - values[texels[at - stepI - stepJ]]);
      }
    }
  }
}
