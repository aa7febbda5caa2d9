/** A scene's weights, from the cache or from its pictures. docs/weights.md has the rules. */
import { cacheFolder } from "../../bake/cache/folder.ts";
import { InputError } from "../../bundle/input_error.ts";
import { requestDevice } from "../../runtime/device.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import type { Weights } from "../../runtime/weights.ts";
import { GpuGuard } from "../gpu_guard.ts";
import { type Sitting, sittingsOf } from "./sittings.ts";
import { entryFor, readSteps, writeSteps } from "./weight_cache.ts";

/** How to measure the weights that are not in the cache. */
export interface Weighing {
  /** Default: one that is opened if it is needed, and closed again. */
  device?: GPUDevice;
  /** Default: `cacheFolder()`. */
  cache?: string;
  onProgress?: (stage: string, fraction: number, model: string) => void;
  warn(message: string): void;
  signal?: AbortSignal;
}

/** What the cache holds of a scene's weights. */
export interface KnownWeights {
  /** Undefined if no asset asks for any. */
  weights?: Weights;
  missing: { sitting: Sitting; entry: string }[];
}

/** Never draws. */
export async function findWeights(scene: Scene, cache = cacheFolder()): Promise<KnownWeights> {
  const sittings = sittingsOf(scene), weights: Weights = new Map();
  const missing: KnownWeights["missing"] = [];
  for (const sitting of sittings) {
    const entry = entryFor(cache, sitting), steps = await readSteps(entry, sitting.subjects);
    if (!steps) missing.push({ sitting, entry });
    steps?.forEach((own, i) => weights.set(sitting.subjects[i], own));
  }
  return { weights: sittings.length > 0 ? weights : undefined, missing };
}

/** Undefined if no asset asks for weights. Rejects when `signal` aborts. */
export async function weighScene(scene: Scene, options: Weighing): Promise<Weights | undefined> {
  const { cache = cacheFolder(), onProgress, warn, signal } = options;
  const { weights, missing } = await findWeights(scene, cache);
  if (missing.length === 0) return weights;

  // Imported here, so that a start with no weights to measure does not load the masking.
  const { measure } = await import("./measure.ts");
  using resources = new DisposableStack();
  const device = options.device ??
    resources.adopt(await deviceFor(missing[0].sitting), (own) => own.destroy());
  // A device that fails draws nothing, and all would seem hidden.
  const guard = guardOf(device);
  for (const { sitting, entry } of missing) {
    const model = nameOf(sitting);
    const report = (fraction: number): void => onProgress?.("weights", fraction, model);
    const steps = await guard.run(() => measure(device, sitting, report, signal));
    signal?.throwIfAborted();
    onProgress?.("done", 1, model);
    if (!steps) {
      warn(`${model} is drawn without weights, as a page that they need could not be read.`);
      continue;
    }
    steps.forEach((own, i) => weights!.set(sitting.subjects[i], own));
    await writeSteps(cache, entry, steps).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      warn(`${error.message}. The weights are not cached; TESSERA_CACHE moves the cache.`);
    });
  }
  return weights;
}

const guards = new WeakMap<GPUDevice, GpuGuard>();

function guardOf(device: GPUDevice): GpuGuard {
  if (!guards.has(device)) guards.set(device, new GpuGuard(device));
  return guards.get(device)!;
}

function nameOf({ subjects }: Sitting): string {
  return subjects[0].name;
}

async function deviceFor(sitting: Sitting): Promise<GPUDevice> {
  try {
    return (await requestDevice()).device;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`"maxWeight" needs pictures of ${nameOf(sitting)}. ${error.message}`);
  }
}
