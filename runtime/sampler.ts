/**
 * Reads a buffer back from some frames, and holds none of them up.
 *
 * Deno's `mapAsync` blocks its thread until all that was submitted is done. So a frame's copy is
 * not mapped until the next frame is about to be submitted, when the GPU has had a frame's time.
 */

/** If no frame follows for this long, the copy is mapped all the same. */
const LAST_FRAME_MS = 50;

/** One copy is under way at a time, and frames that come meanwhile are not sampled. */
export class Sampler {
  readonly #copy: GPUBuffer;
  #awaited?: PromiseWithResolvers<ArrayBuffer>;
  #timer?: ReturnType<typeof setTimeout>;
  #isBusy = false;

  constructor(device: GPUDevice, private readonly source: GPUBuffer) {
    const usage = GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST;
    this.#copy = device.createBuffer({ label: `${source.label} sample`, size: source.size, usage });
  }

  get isBusy(): boolean {
    return this.#isBusy;
  }

  /**
   * To be called last before a frame is submitted. If `isWanted` and no copy is under way, it
   * records one, and gives its bytes.
   */
  endFrame(encoder: GPUCommandEncoder, isWanted: boolean): Promise<ArrayBuffer> | undefined {
    this.#map();
    if (!isWanted || this.#isBusy) return;
    encoder.copyBufferToBuffer(this.source, 0, this.#copy, 0, this.source.size);
    this.#isBusy = true;
    this.#timer = setTimeout(() => this.#map(), LAST_FRAME_MS);
    return (this.#awaited = Promise.withResolvers()).promise;
  }

  /** A copy that is under way never arrives. */
  destroy(): void {
    clearTimeout(this.#timer);
    this.#awaited = undefined;
    this.#copy.destroy();
  }

  #map(): void {
    const awaited = this.#awaited, copy = this.#copy;
    if (!awaited) return;
    this.#awaited = undefined;
    clearTimeout(this.#timer);
    copy.mapAsync(GPUMapMode.READ)
      .then(() => {
        const bytes = copy.getMappedRange().slice(0);
        copy.unmap();
        return bytes;
      })
      .finally(() => this.#isBusy = false)
      .then(awaited.resolve, awaited.reject);
  }
}
