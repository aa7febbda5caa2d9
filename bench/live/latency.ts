/** From a save to its picture, for each kind of edit. */
import { basename, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { quantile } from "../../viewer/time_frames.ts";
import { claim, printHeader, printRow } from "../table.ts";
import { unitSeconds } from "../unit.ts";
import { editableOf, renew, speckle, stroke } from "./editable.ts";
import { type Stalls, withStalls } from "./stalls.ts";
import { type Latency, Studio } from "./studio.ts";

const MOST_STALL_MS = 50;
/** Between saves. No artist is quicker. */
const PAUSE_MS = 500;

/** A kind of edit, and how soon its first picture is due. */
interface Kind {
  runs: number;
  mostMs?: number;
  mostUnits?: number;
  /** Makes the edit, and gives the step that is timed. */
  prepare(studio: Studio, run: number): Promise<() => Promise<Latency>>;
}

async function exported(studio: Studio): Promise<() => Promise<Latency>> {
  const bytes = await studio.model.export();
  return () => studio.save(studio.modelName, bytes);
}

/** A value that is new to the driver, whose cache would otherwise spare it the compiling. */
function shaderEdit(name: string, number: RegExp): Kind["prepare"] {
  return async (studio) => {
    const path = join("shaders", name), text = await Deno.readTextFile(join(studio.folder, path));
    if (!number.test(text)) throw new Error(`${name} has nothing that matches ${number}`);
    const edited = text.replace(number, (value) => `${+value * (1 + Math.random() / 10)}`);
    return () => studio.save(path, edited);
  };
}

function strokeEdit(studio: Studio, run: number): Promise<() => Promise<Latency>> {
  const vertices = studio.model.positions.length / 3;
  stroke(studio.model, Math.floor(vertices * ((run + 1) * 0.618 % 1)), 0.01);
  return exported(studio);
}

/** In this order, as each starts from what the last has left. */
const KINDS: Record<string, Kind> = {
  "start, cold cache": { runs: 1, prepare: (studio) => Promise.resolve(() => studio.start()) },
  "scene": {
    runs: 7,
    mostMs: 300,
    prepare: (studio, run) =>
      Promise.resolve(() => studio.save("scene.json", studio.sceneWith(run + 1))),
  },
  "shader: lighting": {
    runs: 5,
    mostMs: 300,
    prepare: shaderEdit("lighting.wgsl", /(?<=LIGHT_SIZE = )[\d.]+/),
  },
  "shader: selection": {
    runs: 5,
    mostMs: 300,
    prepare: shaderEdit("select.wgsl", /(?<=toPatch\), )[\d.e-]+/),
  },
  "1% of the vertices, in a stroke": { runs: 7, mostUnits: 15, prepare: strokeEdit },
  "the same, first after a start": {
    runs: 3,
    mostUnits: 15,
    async prepare(studio, run) {
      await delay(PAUSE_MS);
      await studio.start();
      await delay(4 * PAUSE_MS);
      return await strokeEdit(studio, 10 + run);
    },
  },
  "1% of the vertices, all over": {
    runs: 3,
    mostUnits: 15,
    prepare: (studio, run) => (speckle(studio.model, 100, run), exported(studio)),
  },
  "a new mesh": {
    runs: 3,
    mostUnits: 45,
    prepare: (studio) => (renew(studio.model), exported(studio)),
  },
};

/** Prints one model's table. */
export async function printLatencies(device: GPUDevice, model?: string): Promise<void> {
  using studio = new Studio(device, await editableOf(model));
  await studio.prepare();
  const name = model ? basename(model) : "rough torus";
  printHeader(
    name,
    "first picture, ms",
    "units",
    "final, ms",
    "longest stall, ms",
    "less GPU waits",
  );
  for (const [kind, { runs, mostMs, mostUnits, prepare }] of Object.entries(KINDS)) {
    const results: (Latency & Stalls & { units: number })[] = [];
    for (let run = 0; run < runs; run++) {
      const step = await prepare(studio, run);
      // A machine's speed drifts, so the unit is taken beside every run.
      const unitMs = mostMs ? NaN : 1000 * await unitSeconds(studio.model);
      await delay(PAUSE_MS);
      const result = await withStalls(step, () => studio.hasPicture);
      results.push({ ...result, units: result.firstMs / unitMs });
    }
    const rank = (share: number, field: keyof typeof results[0]): number =>
      Math.round(quantile(results.map((result) => result[field]), share));
    const within = (value: number, most = Infinity): string => claim(value <= most, value);
    printRow(
      kind,
      within(rank(0.5, "firstMs"), mostMs),
      mostMs ? "" : within(rank(0.5, "units"), mostUnits),
      rank(0.5, "finalMs"),
      within(rank(1, "whole"), MOST_STALL_MS),
      rank(1, "own"),
    );
  }
}
