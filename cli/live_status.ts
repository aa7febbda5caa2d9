/** A live scene's state in words, for the terminal and for a window's title. */
import { basename } from "node:path";
import type { FrameStats } from "../runtime/renderer.ts";
import { type BakeProgress, type Host, IDLE_HOST, type LiveStatus } from "../viewer/live/host.ts";
import { count, size } from "./format.ts";
import { showProgress } from "./terminal.ts";

/** A host that shows only how far the most urgent bake has come. */
export const TERMINAL: Host = {
  ...IDLE_HOST,
  showStatus({ bakes }) {
    const bake = mostUrgent(bakes);
    showProgress(bake ? taskOf(bake) : "", bake?.stage ?? "done", bake?.fraction ?? 1);
  },
};

/** What is broken comes first, as a long title is cut off. */
export function titleOf(stats: FrameStats | undefined, { errors, bakes }: LiveStatus): string {
  const bake = mostUrgent(bakes);
  const progress = bake && `${taskOf(bake)} ${Math.round(100 * bake.fraction)}%`;
  return [...errors, progress, figuresOf(stats)].filter(Boolean).join(" | ");
}

function mostUrgent(bakes: BakeProgress[]): BakeProgress | undefined {
  return bakes.find(({ isRefining }) => !isRefining) ?? bakes[0];
}

function taskOf({ model, isRefining }: BakeProgress): string {
  return `${isRefining ? "Refining" : "Baking"} ${basename(model)}`;
}

function figuresOf(stats?: FrameStats): string {
  if (!stats) return "loading";
  const { triangles, saturated, residentBytes, pendingPages, failedPages } = stats;
  return [
    `${count(triangles)} triangles`,
    saturated && `${count(saturated)} saturated`,
    size(residentBytes),
    pendingPages && `${count(pendingPages)} pages to come`,
    failedPages && `${count(failedPages)} pages missing`,
  ].filter(Boolean).join(", ");
}
