/** Every format that the reference uses has texels of this size. */
export const TEXEL_BYTES = 4;

/** Buffers and textures that are counted together and freed together. */
export class Resources implements Disposable {
  /** The size of all that was made so far. */
  bytes = 0;
  readonly #made: { destroy(): void }[] = [];

  constructor(readonly device: GPUDevice) {}

  /** A buffer that holds `data`, and can be written again. */
  buffer(label: string, data: Float32Array | Uint32Array, usage: GPUBufferUsageFlags): GPUBuffer {
    const buffer = this.device.createBuffer({
      label,
      size: data.byteLength,
      usage: usage | GPUBufferUsage.COPY_DST,
    });
    this.device.queue.writeBuffer(buffer, 0, data as BufferSource);
    this.#made.push(buffer);
    this.bytes += data.byteLength;
    return buffer;
  }

  /** An empty texture. */
  texture(descriptor: GPUTextureDescriptor): GPUTexture {
    const texture = this.device.createTexture(descriptor);
    this.#made.push(texture);
    const { width, height, mipLevelCount } = texture;
    for (let level = 0; level < mipLevelCount; level++) {
      this.bytes += Math.max(width >> level, 1) * Math.max(height >> level, 1) * TEXEL_BYTES;
    }
    return texture;
  }

  /** Frees something else with the rest. It is not counted. */
  adopt<T extends { destroy(): void }>(resource: T): T {
    this.#made.push(resource);
    return resource;
  }

  [Symbol.dispose](): void {
    for (const resource of this.#made) resource.destroy();
  }
}
