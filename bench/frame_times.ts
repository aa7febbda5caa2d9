/** Times ways of drawing a frame against each other. */
import { quantile } from "../viewer/time_frames.ts";
import { gpu } from "./subject.ts";

/** Waiting for the GPU takes a while by itself, so frames are timed in batches. */
const BATCH_MS = 800;
const BATCHES = 9;

/** Medians, in milliseconds. */
export interface FrameTime {
  frame: number;
  /** To record and submit a frame while the GPU is idle. Otherwise submitting waits for it. */
  cpu: number;
}

/** The sides take turns, so that all meet the same noise. */
export async function frameTimes(sides: (() => void)[]): Promise<FrameTime[]> {
  const times = sides.map((): FrameTime[] => []), counts: number[] = [];
  for (const draw of sides) {
    await timeBatch(draw, 1);
    counts.push(Math.ceil(BATCH_MS / (await timeBatch(draw, 1)).frame));
  }
  for (let batch = 0; batch < BATCHES; batch++) {
    for (const [side, draw] of sides.entries()) {
      times[side].push(await timeBatch(draw, counts[side]));
    }
  }
  const median = (values: number[]): number => quantile(values, 0.5);
  return times.map((all) => ({
    frame: median(all.map(({ frame }) => frame)),
    cpu: median(all.map(({ cpu }) => cpu)),
  }));
}

async function timeBatch(draw: () => void, frames: number): Promise<FrameTime> {
  const start = performance.now();
  draw();
  const cpu = performance.now() - start;
  for (let frame = 1; frame < frames; frame++) draw();
  await gpu.device.queue.onSubmittedWorkDone();
  return { frame: (performance.now() - start) / frames, cpu };
}
