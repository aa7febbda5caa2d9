import type { NativeHandles } from "./native_window.ts";

/** What the surface reports when the window has changed under it, or the GPU is far behind. */
const STALE_SURFACE = /invalid surface status|outdated|lost|timeout/i;

/**
 * The textures that a window shows. It holds only a few, so asking for the next one is what keeps
 * the CPU from running ahead of the GPU. One surface serves for every size, as a second would leak.
 */
export class SwapChain {
  readonly #device: GPUDevice;
  readonly #surface: Deno.UnsafeWindowSurface;
  readonly #context: GPUCanvasContext;
  #configured = false;

  constructor(device: GPUDevice, handles: NativeHandles) {
    this.#device = device;
    this.#surface = new Deno.UnsafeWindowSurface({ ...handles, width: 1, height: 1 });
    this.#context = this.#surface.getContext("webgpu") as GPUCanvasContext;
  }

  /** Shows what `draw` submits. Returns false if the frame was lost, and should be tried again. */
  show(size: [number, number], draw: (target: GPUTexture) => void): boolean {
    this.#configure(size);
    let target: GPUTexture | undefined;
    if (!this.#attempt(() => target = this.#context.getCurrentTexture())) return false;
    draw(target!);
    return this.#attempt(() => this.#surface.present());
  }

  #configure(size: [number, number]): void {
    const device = this.#device;
    const [width, height] = size.map((side) => Math.min(side, device.limits.maxTextureDimension2D));
    if (this.#surface.width !== width) this.#surface.width = width;
    if (this.#surface.height !== height) this.#surface.height = height;
    if (this.#configured) return;
    const format = navigator.gpu.getPreferredCanvasFormat();
    this.#context.configure({ device, format, alphaMode: "opaque" });
    this.#configured = true;
  }

  #attempt(step: () => void): boolean {
    try {
      step();
      return true;
    } catch (error) {
      if (!(error instanceof Error && STALE_SURFACE.test(error.message))) throw error;
      this.#configured = false;
      return false;
    }
  }
}
