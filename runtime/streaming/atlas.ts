/**
 * The maps of every asset: one linear texture, and one laid out alike for sRGB. Pages are
 * stacked in columns, and shaders/atlas.wgsl finds them through the table of addresses.
 */
import { PAGE_WIDTH } from "../../bundle/map_tiles.ts";
import { ATLAS_COLUMN_STRIDE, ATLAS_ROW_BYTES } from "./layout.ts";
import type { Medium, Planes, Span, Store } from "./store.ts";

const FORMATS = ["rgba8unorm", "rgba8unorm-srgb"] as const;

/** Textures whose columns are the segments. */
export class Atlas implements Store {
  /** Linear, then sRGB if any asset needs it. */
  readonly textures: GPUTexture[];
  readonly segments: Span[];

  static medium(device: GPUDevice, textures: number): Medium<Atlas> {
    const side = Math.min(device.limits.maxTextureDimension2D, ATLAS_COLUMN_STRIDE);
    const formats = FORMATS.slice(0, textures);
    return {
      unitBytes: formats.length * ATLAS_ROW_BYTES,
      mostUnits: Math.floor(side / PAGE_WIDTH) * side,
      create(rows) {
        const columns = Math.ceil(rows / side);
        return new Atlas(device, formats, columns, Math.floor(rows / columns));
      },
    };
  }

  private constructor(
    private readonly device: GPUDevice,
    formats: GPUTextureFormat[],
    columns: number,
    height: number,
  ) {
    const { TEXTURE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
    this.textures = formats.map((format) =>
      device.createTexture({
        label: `${format} atlas`,
        size: [columns * PAGE_WIDTH, height],
        format,
        usage: TEXTURE_BINDING | COPY_SRC | COPY_DST,
      })
    );
    this.segments = Array.from(
      { length: columns },
      (_, column) => ({ address: column * ATLAS_COLUMN_STRIDE, units: height }),
    );
  }

  write(address: number, planes: Planes): void {
    planes.forEach((texels, plane) => {
      const size = [PAGE_WIDTH, texels.length / ATLAS_ROW_BYTES];
      const layout = { bytesPerRow: ATLAS_ROW_BYTES };
      this.device.queue.writeTexture(this.#at(plane, address), texels, layout, size);
    });
  }

  copy(encoder: GPUCommandEncoder, from: Span, to: this, address: number): void {
    for (const plane of this.textures.keys()) {
      const size = [PAGE_WIDTH, from.units];
      encoder.copyTextureToTexture(this.#at(plane, from.address), to.#at(plane, address), size);
    }
  }

  destroy(): void {
    for (const texture of this.textures) texture.destroy();
  }

  #at(plane: number, address: number): GPUTexelCopyTextureInfo {
    const x = Math.floor(address / ATLAS_COLUMN_STRIDE) * PAGE_WIDTH;
    return { texture: this.textures[plane], origin: [x, address % ATLAS_COLUMN_STRIDE] };
  }
}
