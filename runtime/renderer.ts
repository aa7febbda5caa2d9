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
  /** The most that `draw` uploads in one frame, in MiB. Default 1. */
  uploadMiB?: number;
  /**
   * Told when a bundle is first found damaged, goes out of reach, or is replaced. Default: standard
   * error.
   */
  onWarning?: (message: string) => void;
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
  /** Pages that the frame wanted, and that are on their way. */
  pendingPages: number;
  /** Pages that it wanted, and that are damaged or out of reach. Coarser ones stand in for them. */
  failedPages: number;
}

/** Draws one scene on one device. */
export interface Renderer extends Disposable {
  /** The figures of a recent frame: they arrive a few frames late, and not for every frame. */
  readonly stats: FrameStats | undefined;
  /**
   * Whether drawing the last frame again would bring it nearer to settling. A program that draws
   * only when something changes should poll this, and draw whenever it is true. It is false while
   * pages are still being fetched: `stats.pendingPages` counts those.
   */
  readonly wantsFrame: boolean;
  /** Clears `target` and submits one frame to it, without waiting. It needs `RENDER_ATTACHMENT`. */
  draw(target: GPUTexture, options?: FrameOptions): void;
  /** Waits until no more pages can arrive for a frame, draws it, and gives its figures. */
  settle(target: GPUTexture, options?: FrameOptions): Promise<FrameStats>;
  /** Frees the GPU's memory. The device stays the caller's. */
  destroy(): void;
}
