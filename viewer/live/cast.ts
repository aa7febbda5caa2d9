/** A scene's plan with its assets, and what they make together. */
import type { Scene } from "../../runtime/scene/scene.ts";
import type { ScenePlan } from "../load/plan_scene.ts";
import type { LiveAsset, Version } from "./live_asset.ts";

/** One version of a scene file. It shares the assets that are unchanged with the one before. */
export interface Cast {
  plan: ScenePlan;
  /** By their names in the scene. Those that are alike are the same. */
  assets: Map<string, LiveAsset>;
}

/** A cast as it was at one moment. */
export interface Edition {
  cast: Cast;
  scene: Scene;
  versions: Version[];
}

/** Undefined while some asset has no version. */
export function editionOf(cast: Cast): Edition | undefined {
  const versions = [...cast.assets.values()].flatMap(({ version }) => version ?? []);
  if (versions.length < cast.assets.size) return;
  const assets = new Map([...cast.assets.keys()].map((name, i) => [name, versions[i].bundle]));
  return { cast, versions, scene: { ...cast.plan, assets } };
}

/** Whether two editions would look the same. */
export function isSameEdition(a: Edition, b?: Edition): boolean {
  return a.cast === b?.cast && a.versions.every((version, i) => version === b.versions[i]);
}
