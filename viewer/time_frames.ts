/** The benchmark's loop: one frame at a time, each with its own figures. */
import type { DrawOptions } from "../runtime/draw_options.ts";
import type { Camera } from "../runtime/camera.ts";
import type { FrameStats } from "../runtime/renderer.ts";
import { cameraAlong } from "../runtime/scene/mod.ts";
import type { SceneRenderer } from "../runtime/scene_renderer.ts";

/** Frames that are drawn before any is timed, and views whose pages are loaded. */
const WARM_UP = { frames: 2, views: 240 };

/** What to time. */
export interface Flight {
  /** One camera stands still. */
  path: Camera[];
  frames: number;
  options: Partial<DrawOptions>;
  onProgress?: (stage: string, fraction: number) => void;
}

/** One frame's figures, with how long `submit` took and how long until the GPU was known done. */
export interface TimedFrame extends FrameStats {
  cpuMs: number;
  wallMs: number;
}

/** Medians over the frames, unless said otherwise. */
export interface Timings {
  frameMs: { median: number; p95: number };
  cpuMs: number;
  /** Null on a device without timestamps. */
  gpuMs: { select: number; draw: number } | null;
  triangles: number;
  patches: number;
  saturated: number;
  /** In any frame. */
  coarsened: boolean;
  /** The most in any frame. */
  dropped: number;
  residentBytes: number;
  /** In all. */
  fetchedBytes: number;
}

/**
 * Goes along the path to load its pages, grow the buffers and build the shaders, and then flies it.
 * So the frames are the same in every run, unless the budget makes them stream.
 */
export async function timeFrames(
  renderer: SceneRenderer,
  target: GPUTexture,
  { path, frames, options, onProgress }: Flight,
): Promise<TimedFrame[]> {
  const spread = (count: number): Camera[] =>
    Array.from({ length: count }, (_, i) => cameraAlong(path, i / Math.max(count - 1, 1)));
  const upTo = (most: number): Camera[] => spread(path.length > 1 ? Math.min(frames, most) : 1);
  for (const camera of upTo(WARM_UP.frames)) {
    onProgress?.("warming up", 0);
    await renderer.settle(target, { ...options, camera });
  }
  // Backwards, so that what a small budget is left with is the start.
  const views = upTo(WARM_UP.views).reverse();
  for (const [i, camera] of views.entries()) {
    onProgress?.("warming up", i / views.length);
    await renderer.preload(target, { ...options, camera });
  }

  const timed: TimedFrame[] = [];
  for (const camera of spread(frames)) {
    onProgress?.("drawing", timed.length / frames);
    const start = performance.now();
    renderer.submit(target, { ...options, camera });
    const cpuMs = performance.now() - start;
    const stats = await renderer.finish();
    timed.push({ ...stats, cpuMs, wallMs: performance.now() - start });
  }
  onProgress?.("done", 1);
  return timed;
}

/** Waiting for the GPU adds some 11 ms of polling, so the wall clock is only the last resort. */
export function summarize(frames: TimedFrame[]): Timings {
  const rank = (share: number, of: (frame: TimedFrame) => number): number =>
    quantile(frames.map(of), share);
  const median = (of: (frame: TimedFrame) => number): number => rank(0.5, of);
  const frameMs = ({ cpuMs, gpuMs, wallMs }: TimedFrame): number =>
    gpuMs ? cpuMs + gpuMs.select + gpuMs.draw : wallMs;
  return {
    frameMs: { median: median(frameMs), p95: rank(0.95, frameMs) },
    cpuMs: median((frame) => frame.cpuMs),
    gpuMs: frames[0].gpuMs
      ? { select: median(({ gpuMs }) => gpuMs!.select), draw: median(({ gpuMs }) => gpuMs!.draw) }
      : null,
    triangles: median((frame) => frame.triangles),
    patches: median((frame) => frame.patches),
    saturated: median((frame) => frame.saturated),
    coarsened: frames.some((frame) => frame.coarsened),
    dropped: rank(1, (frame) => frame.dropped),
    residentBytes: rank(1, (frame) => frame.residentBytes),
    fetchedBytes: frames.at(-1)!.fetchedBytes,
  };
}

/** The value that `share` of the values do not pass. */
export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}
