import type { Controls } from "../controls.ts";
import { NativeWindow } from "./native_window.ts";
import { SwapChain } from "./swap_chain.ts";

/** What a window shows, and how it starts. */
export interface WindowOptions {
  device: GPUDevice;
  title: string;
  width: number;
  height: number;
  controls: Controls;
  /** Submits one frame. The target is 8-bit and not sRGB; its size and format are the window's. */
  draw(target: GPUTexture): void;
  /** Whether drawing again would change the picture, though the view is the same. */
  wantsFrame(): boolean;
  /** The caller's figures for the title bar. */
  status(): string;
  /** Called when a frame has been shown, or would have been but that the window is minimized. */
  onShown(): void;
}

const IDLE_POLL_MS = 15;
const TITLE_INTERVAL_MS = 200;
/** A stall must not throw the camera across the scene. */
const LONGEST_STEP_SECONDS = 0.25;

/** Opens a window, draws whenever something changes, and resolves when the user closes it. */
export async function runWindow(host: WindowOptions): Promise<void> {
  using native = new NativeWindow(host.title, host.width, host.height);
  const swapChain = new SwapChain(host.device, native.handles);
  const { controls } = host;
  let isStale = true;
  let lastSize: string | undefined;
  let frameMs: number | undefined;
  let stepMs = 0;
  let titledAt = -Infinity;

  while (true) {
    const start = performance.now();
    const changed = applyInput(native, controls, Math.min(stepMs / 1000, LONGEST_STEP_SECONDS));
    if (controls.closed || native.shouldClose) return;
    const size = native.size;
    isStale ||= changed || size?.join() !== lastSize || host.wantsFrame();
    lastSize = size?.join();

    const drew = size !== undefined && isStale &&
      swapChain.show(size, host.draw);
    if (drew || !size) host.onShown();
    await new Promise((resolve) => setTimeout(resolve, drew ? 0 : IDLE_POLL_MS));

    stepMs = performance.now() - start;
    if (drew) {
      isStale = false;
      frameMs = ((frameMs ?? stepMs) + stepMs) / 2;
    }
    if (frameMs !== undefined && start - titledAt >= TITLE_INTERVAL_MS) {
      native.setTitle(titleOf(host, controls, frameMs));
      titledAt = start;
    }
  }
}

/** Returns whether the picture on screen is out of date. */
function applyInput(native: NativeWindow, controls: Controls, seconds: number): boolean {
  const { camera, options } = controls;
  let exposed = false;
  for (const event of native.poll()) {
    if (event.type === "expose") exposed = true;
    else controls.handle(event);
  }
  controls.advance(seconds);
  return exposed || controls.camera !== camera || controls.options !== options;
}

function titleOf(host: WindowOptions, { options, mode }: Controls, frameMs: number): string {
  return [
    host.title,
    host.status(),
    `${frameMs.toFixed(1)} ms`,
    `${options.tolerancePx} px`,
    `metric ${options.metric}`,
    `shading ${options.shading}`,
    mode,
    !options.cull && "no culling",
    options.freeze && "frozen",
  ].filter(Boolean).join(" | ");
}
