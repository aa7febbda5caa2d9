/** The page's frame loop. */
import type { Controls } from "../controls.ts";
import type { Screen } from "../screen.ts";
import type { Follower } from "./follower.ts";
import { listen } from "./input.ts";
import { showErrors, showState } from "./notices.ts";
import { Panel } from "./panel.ts";
import type { Surface } from "./surface.ts";

/** A stall must not throw the camera across the scene. */
const LONGEST_STEP_MS = 250;

/** Draws whenever something changes, until `signal` aborts. */
export async function runFrames(
  surface: Surface,
  screen: Screen,
  follower: Follower,
  signal: AbortSignal,
): Promise<void> {
  let panel: Panel | undefined, drawn: Pick<Controls, "camera" | "options"> | undefined;
  for (let before = performance.now();;) {
    const now = await new Promise(requestAnimationFrame), stepMs = now - before;
    before = now;
    if (signal.aborted) return;
    showErrors("page", follower.errors());
    if (!follower.hasScene) continue;

    const { controls, renderer: { stats } } = screen;
    if (!panel) {
      panel = new Panel(controls);
      listen(surface.canvas, (event) => controls.handle(event));
    }
    controls.advance(Math.min(stepMs, LONGEST_STEP_MS) / 1000);
    const { camera, options } = controls;
    const isStale = camera !== drawn?.camera || options !== drawn.options || surface.isResized ||
      screen.wantsFrame;
    if (isStale && surface.isReady) {
      surface.show((target) => screen.draw(target));
      drawn = { camera, options };
    }

    panel.showOptions();
    if (stats) panel.showFigures(stats, surface.wallMs);
    const isSettled = !isStale && surface.isIdle && !follower.isBusy && stats?.pendingPages === 0;
    showState(isSettled ? "settled" : "drawing");
  }
}
