/** A flight past 50 different assets, under a budget and with every page that it wants resident. */
import { diskIo } from "../../bake/sources/source.ts";
import { showBake } from "../../cli/bake_flags.ts";
import { size } from "../../cli/format.ts";
import type { Camera } from "../../runtime/camera.ts";
import type { FrameStats } from "../../runtime/renderer.ts";
import { layOut } from "../../runtime/scene/placement.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import { SceneRenderer } from "../../runtime/scene_renderer.ts";
import { openScene } from "../../viewer/load/open_scene.ts";
import { createTarget } from "../../viewer/picture.ts";
import { quantile } from "../../viewer/time_frames.ts";
import { openEdges } from "../compare.ts";
import { gpu } from "../subject.ts";
import { claim, percent, printHeader, printRow } from "../table.ts";
import { threadMs } from "./thread_time.ts";

const ASSETS = 50;
const FRAMES = 2000;
const LAP_FRAMES = 1000;
const STRETCH = 200;
const RING_RADIUS = 40;
/** How far inside the ring the camera flies. An asset is about 2 across. */
const CLEARANCE = 2;
const BUDGET_SHARE = 0.1;
const MOST_EXTRA_MS = 2;
/** Garbage waits for the collector, so the process is never quite level. */
const MOST_GROWTH = 0.05;
const MIB = 2 ** 20;

const target = createTarget(gpu.device, 640, 380);

/** One frame's figures, and the host's. `fetchedBytes` counts that frame alone. */
interface Frame extends FrameStats {
  /** By the clock, in which a software GPU's threads may take the core. */
  drawMs: number;
  /** The thread's CPU time from one frame to the next, callbacks and the collector included. */
  threadMs: number;
  allocatedBytes: number;
  processBytes: number;
}

function onRing(turns: number, radius: number): [number, number, number] {
  return [radius * Math.cos(2 * Math.PI * turns), 0, radius * Math.sin(2 * Math.PI * turns)];
}

function cameraAt(frame: number): Camera {
  const turns = frame / LAP_FRAMES;
  const ahead = onRing(turns + 1 / ASSETS, RING_RADIUS);
  return { position: onRing(turns, RING_RADIUS - CLEARANCE), target: ahead, fov: 50 };
}

/**
 * Draws as a window does, which starts a frame when the last is done. The whole flight wants more
 * geometry than one buffer holds, so `isResident` loads each stretch of it just before.
 */
async function fly(renderer: SceneRenderer, scene: Scene, isResident: boolean): Promise<Frame[]> {
  const frames: Frame[] = [];
  const fetched = (): number => scene.assets.values().reduce((sum, it) => sum + it.fetchedBytes, 0);
  await renderer.settle(target, { camera: cameraAt(0) });
  for (let frame = 0; frame < FRAMES; frame++) {
    for (let i = 0; isResident && frame % STRETCH === 0 && i < STRETCH; i++) {
      await renderer.preload(target, { camera: cameraAt(frame + i) });
    }
    const camera = cameraAt(frame), fetchedBefore = fetched();
    const before = threadMs(), start = performance.now();
    renderer.draw(target, { camera });
    const drawMs = performance.now() - start;
    await gpu.device.queue.onSubmittedWorkDone();
    frames.push({
      threadMs: threadMs() - before,
      drawMs,
      ...renderer.stats!,
      fetchedBytes: fetched() - fetchedBefore,
      allocatedBytes: renderer.allocatedBytes,
      processBytes: Deno.memoryUsage().rss,
    });
  }
  return frames;
}

/** The same flight with nothing culled, so that every frame must be closed. */
async function framesWithCracks(renderer: SceneRenderer): Promise<number> {
  let count = 0;
  for (let frame = 0; frame < FRAMES; frame++) {
    renderer.draw(target, { camera: cameraAt(frame), cull: false });
    if (openEdges(await renderer.drawnMesh()) > 0) count++;
  }
  return count;
}

async function withRenderer<T>(
  scene: Scene,
  budgetBytes: number,
  work: (renderer: SceneRenderer) => Promise<T>,
): Promise<T> {
  const onFailure = (error: Error): void => console.error(claim(false, error.message));
  const budgetMiB = budgetBytes / MIB;
  using renderer = await SceneRenderer.create(gpu.device, scene, { budgetMiB, onFailure });
  return await work(renderer);
}

/** One column for the flight with no budget, and one with a tenth of the bundles' size. */
async function compareFlights(scene: Scene): Promise<void> {
  const total = scene.assets.values().reduce((sum, bundle) => sum + bundle.size, 0);
  const budget = BUDGET_SHARE * total;
  const streamed = await withRenderer(scene, budget, (it) => fly(it, scene, false));
  const resident = await withRenderer(scene, Infinity, (it) => fly(it, scene, true));
  const cracks = await withRenderer(scene, budget, framesWithCracks);

  console.log(`\n${ASSETS} bundles of ${size(total)} in all, at ${target.width}x${target.height}`);
  printHeader("", "all resident", `budget of ${size(budget)}`);
  const row = (
    name: string,
    measure: (frames: Frame[]) => number,
    format: (value: number) => string,
    holds: (own: number, peer: number) => boolean = () => true,
  ): void => {
    const [peer, own] = [resident, streamed].map(measure);
    printRow(name, format(peer), claim(holds(own, peer), format(own)));
  };
  const of =
    (key: keyof Omit<Frame, "gpuMs" | "coarsened">, share: number) => (frames: Frame[]): number =>
      quantile(frames.map((frame) => frame[key]), share);
  const ms = (value: number): string => value.toFixed(2);
  const isNear = (own: number, peer: number): boolean => own <= peer + MOST_EXTRA_MS;
  const quarter = (frames: Frame[], i: number): number =>
    of("processBytes", 0.5)(frames.slice(i * FRAMES / 4, (i + 1) * FRAMES / 4));
  const growth = (frames: Frame[]): number => quarter(frames, 3) / quarter(frames, 1) - 1;
  const sumOf = (frames: Frame[], key: "saturated" | "patches" | "fetchedBytes"): number =>
    frames.reduce((sum, frame) => sum + frame[key], 0);

  row("resident, at the most", of("residentBytes", 1), size, (own) => own <= budget);
  row("allocated, at the most", of("allocatedBytes", 1), size, (own) => own <= budget);
  row("read in flight", (all) => sumOf(all, "fetchedBytes"), size, (_, peer) => peer === 0);
  row("saturated patches", (all) => sumOf(all, "saturated") / sumOf(all, "patches"), percent);
  row("`draw` by the clock, p95, ms", of("drawMs", 0.95), ms, isNear);
  row("main thread's CPU, median, ms", of("threadMs", 0.5), ms);
  row("main thread's CPU, p95, ms", of("threadMs", 0.95), ms, isNear);
  row("process memory, frames 500 to 1,000", (all) => quarter(all, 1), size);
  row("its growth by frames 1,500 to 2,000", growth, signed, (own) => own <= MOST_GROWTH);
  printRow("frames with a crack", "", claim(cracks === 0, cracks));
}

function signed(share: number): string {
  return `${share < 0 ? "-" : "+"}${percent(Math.abs(share))}`;
}

/** Where the assets stand, by their names. */
const RING = Array.from(
  { length: ASSETS },
  (_, i) => layOut({ asset: `${i + 1}`, position: onRing(i / ASSETS, RING_RADIUS) })[0],
);

/** Bakes a draft of an asteroid for each seed, through the cache, and flies past them. */
export async function printFlight(): Promise<void> {
  const assets = new Map(RING.map(({ asset }) => [asset, {
    source: { generator: "asteroid", seed: Number(asset) },
    settings: { quality: "draft" as const },
  }]));
  const plan = { assets, instances: RING, tolerancePx: 1 };
  using scene = await openScene(plan, diskIo, { onProgress: showBake });
  await compareFlights(scene);
}
