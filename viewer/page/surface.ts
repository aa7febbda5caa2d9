/** The canvas, as something to draw frames to. */
import type { Size } from "../../runtime/scene_renderer.ts";

/** More would only make a slow GPU answer the mouse later. */
const MOST_FRAMES_IN_FLIGHT = 2;

/** Follows the canvas's size on the page, in the display's own pixels. */
export class Surface {
  readonly format: GPUTextureFormat = navigator.gpu.getPreferredCanvasFormat();
  /** From the start of the last finished frame until the GPU was done with it. */
  wallMs = 0;
  readonly #context: GPUCanvasContext;
  #inFlight = 0;

  constructor(readonly canvas: HTMLCanvasElement, private readonly device: GPUDevice) {
    this.#context = canvas.getContext("webgpu") as GPUCanvasContext;
    this.#context.configure({ device, format: this.format });
  }

  /** What the next frame will have. It is asked afresh, as no event tells of every zoom. */
  get size(): Size {
    const { width, height } = this.canvas.getBoundingClientRect();
    const most = this.device.limits.maxTextureDimension2D;
    const scale = Math.min(devicePixelRatio, most / Math.max(width, height));
    const pixels = (length: number): number => Math.max(1, Math.round(length * scale));
    return { width: pixels(width), height: pixels(height) };
  }

  get isResized(): boolean {
    const { width, height } = this.size;
    return width !== this.canvas.width || height !== this.canvas.height;
  }

  /** Whether the GPU is ready for another frame. */
  get isReady(): boolean {
    return this.#inFlight < MOST_FRAMES_IN_FLIGHT;
  }

  /** Whether the GPU has done every frame. */
  get isIdle(): boolean {
    return this.#inFlight === 0;
  }

  /** Resizing clears the canvas, so it waits for a frame to fill it. */
  show(draw: (target: GPUTexture) => void): void {
    if (this.isResized) Object.assign(this.canvas, this.size);
    const start = performance.now();
    draw(this.#context.getCurrentTexture());
    this.#inFlight++;
    this.device.queue.onSubmittedWorkDone().catch(() => {}).then(() => {
      this.#inFlight--;
      this.wallMs = performance.now() - start;
    });
  }
}
