/** What a program that draws with Tessera sees. */
import type { Camera } from "./camera.ts";
import type { DrawOptions } from "./draw_options.ts";
import type { FrameCounts } from "./frame_meter.ts";

/** What is fixed for a renderer's life. */
export interface RendererOptions {
  /**
   * GPU memory for geometry and maps, in MiB. The coarsest level stays regardless. Default 1024.
   */
  budgetMiB?: number;
}

/** How to draw one frame. Every field may be left out. */
export interface FrameOptions extends Partial<DrawOptions> {
  /** Default: the scene's, or one that frames the scene. */
  camera?: Camera;
}

/** The figures of one frame. */
export interface FrameStats extends FrameCounts {
  /** GPU memory that geometry and maps take. */
  residentBytes: number;
  /** How much has been read from the bundles. */
  fetchedBytes: number;
}

/** Draws one scene on one device. */
export interface Renderer extends Disposable {
  /** The figures of a recent frame: they arrive a few frames late, and not for every frame. */
  readonly stats: FrameStats | undefined;
  /** Clears `target` and submits one frame to it, without waiting. It needs `RENDER_ATTACHMENT`. */
  draw(target: GPUTexture, options?: FrameOptions): void;
  /** Draws until the frame can get no better, and gives that frame's figures. */
  settle(target: GPUTexture, options?: FrameOptions): Promise<FrameStats>;
  /** Frees the GPU's memory. The device stays the caller's. */
  destroy(): void;
}
