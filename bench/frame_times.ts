/** Times ways of drawing a frame against each other. */
import { gpu } from "./subject.ts";

/** Waiting for the GPU takes a while by itself, so frames are timed in batches. */
const FRAMES_PER_BATCH = 8;
const BATCHES = 7;

/** Medians, in milliseconds. */
export interface FrameTime {
  frame: number;
  /** To record and submit a frame while the GPU is idle. Otherwise submitting waits for it. */
  cpu: number;
}

/** The sides take turns, so that all meet the same noise. */
export async function frameTimes(sides: (() => void)[]): Promise<FrameTime[]> {
  const times = sides.map((): FrameTime[] => []);
  for (let batch = -1; batch < BATCHES; batch++) {
    for (const [side, draw] of sides.entries()) {
      const start = performance.now();
      draw();
      const cpu = performance.now() - start;
      for (let frame = 1; frame < FRAMES_PER_BATCH; frame++) draw();
      await gpu.device.queue.onSubmittedWorkDone();
      const frame = (performance.now() - start) / FRAMES_PER_BATCH;
      if (batch >= 0) times[side].push({ frame, cpu });
    }
  }
  const median = (values: number[]): number => values.sort((a, b) => a - b)[BATCHES >> 1];
  return times.map((all) => ({
    frame: median(all.map(({ frame }) => frame)),
    cpu: median(all.map(({ cpu }) => cpu)),
  }));
}
