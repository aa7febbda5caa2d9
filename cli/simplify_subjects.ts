/** What `simplify` works on, and how each method is set up for it. */
import type { Sharer } from "../bake/simplify/share_budget.ts";
import { requestDevice } from "../runtime/device.ts";
import { withoutPassword } from "../runtime/sources/failures.ts";
import { GpuGuard } from "../viewer/gpu_guard.ts";
import { isSceneFile } from "../viewer/load/plan_scene.ts";
import { maskedAsset, viewMethod } from "../viewer/perception/perceptual_methods.ts";
import {
  loneSurroundings,
  openSurroundings,
  type Surroundings,
} from "../viewer/perception/surroundings.ts";
import type { Files } from "./files.ts";
import { readSourceMesh } from "./source_mesh.ts";
import { showProgress, warn } from "./terminal.ts";
import { UsageError } from "./usage_error.ts";

const SEEING = ["vmi", "entropy", "masking"] as const;
export const METHODS = ["fit", "qem", "fsimp1", "fsimp2", ...SEEING] as const;
type MethodName = typeof METHODS[number];

export interface Choice {
  method: MethodName;
  scene?: string;
  asset?: string;
}

/** Some assets of a scene. A lone mesh has a scene of its own. */
export interface Subjects {
  surroundings: Surroundings;
  assets: string[];
}

export interface Prepared extends Sharer {
  asset: string;
}

export function checkChoice(location: string, { method, scene, asset }: Choice): void {
  const isScene = isSceneFile(location), name = withoutPassword(location);
  if (isScene && scene) throw new UsageError(`${name} is a scene, so --scene cannot be given too`);
  if (isScene && !asset) throw new UsageError(`${name} is a scene, so simplify needs --asset NAME`);
  if (!isScene && !scene !== !asset) throw new UsageError("--scene and --asset need each other");
  if (asset && !SEEING.some((seeing) => seeing === method)) {
    throw new UsageError(`--method ${method} cannot use a scene; vmi, entropy and masking can`);
  }
  const names = namesIn(asset ?? "");
  if (names.length < 2) return;
  if (method !== "masking") throw new UsageError("Only --method masking takes several assets");
  if (!isScene) {
    throw new UsageError(
      `A mesh stands for one asset; for several, give ${withoutPassword(scene!)} in its place`,
    );
  }
  if (new Set(names).size < names.length) throw new UsageError("--asset names one asset twice");
}

export async function readSubjects(
  location: string,
  { scene, asset }: Choice,
  files: Files,
): Promise<Subjects> {
  const mesh = isSceneFile(location)
    ? undefined
    : await readSourceMesh("simplify", location, files);
  if (!asset) {
    const name = withoutPassword(location);
    return { surroundings: loneSurroundings(name, mesh!), assets: [name] };
  }
  const assets = namesIn(asset), standIns = new Map(assets.map((name) => [name, mesh]));
  return { surroundings: await openSurroundings(scene ?? location, files, standIns), assets };
}

/** Gets the GPU if the method needs one. What it returns does the work, snapshots and all. */
export async function preparer(
  name: MethodName,
  { surroundings, assets }: Subjects,
): Promise<() => Promise<Prepared[]>> {
  const gpu = name === "masking" ? await requestDevice() : undefined;
  const prepare = async (asset: string): Promise<Prepared> => {
    const plain = { asset, mesh: surroundings.meshes.get(asset)!, scale: 1 };
    const onUnseen = once(() =>
      warn(`No camera sees any of ${asset}, so it is simplified by its shape alone.`)
    );
    if (name === "vmi" || name === "entropy") {
      return { ...plain, method: viewMethod(name, surroundings, asset, { onUnseen }) };
    }
    if (name !== "masking") return { ...plain, method: { name } };
    const onProgress = (fraction: number) =>
      showProgress(`Simplifying ${asset}`, "snapshots", fraction);
    const watchers = { onUnseen, onProgress };
    return { asset, ...await maskedAsset(gpu!.device, surroundings, asset, watchers) };
  };
  const prepareAll = () => Array.fromAsync(assets, prepare);
  return gpu ? () => new GpuGuard(gpu.device).run(prepareAll) : prepareAll;
}

function namesIn(list: string): string[] {
  return list.split(",").map((name) => name.trim());
}

function once(act: () => void): () => void {
  let isDone = false;
  return () => {
    if (!isDone) act();
    isDone = true;
  };
}
