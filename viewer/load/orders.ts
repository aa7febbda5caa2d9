/** Which bundles a scene needs. Assets that are alike share one. */
import { namedFiles } from "../../bake/named_files.ts";
import { type BakeSettings, settingsOf } from "../../bake/options.ts";
import type { MeshSource } from "../../bake/sources/source.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import { isUrl } from "./byte_sources.ts";
import { isBundle, overridden, type ScenePlan } from "./plan_scene.ts";

/** What a bundle is baked from. */
export interface Recipe {
  source: MeshSource;
  settings: BakeSettings;
}

/** One bundle to open or to bake. */
export interface Order {
  /** Equal for equal recipes. */
  key: string;
  recipe: Recipe;
  warnings: string[];
}

/** By name, for each asset that an instance uses. `overrides` win over the scene. */
export function ordersOf(plan: ScenePlan, overrides: Partial<BakeSettings>): Map<string, Order> {
  const used = new Set(plan.instances.map(({ asset }) => asset));
  const byKey = new Map<string, Order>();
  return new Map(
    [...plan.assets].filter(([name]) => used.has(name)).map(([name, asset]) => {
      const { source } = asset, asked = overridden(asset, overrides);
      const recipe = { source, settings: settingsOf(asked) };
      const key = JSON.stringify([Object.entries(source).sort(), recipe.settings]);
      if (!byKey.has(key)) byKey.set(key, { key, recipe, warnings: needlessKeys(source, asked) });
      return [name, byKey.get(key)!];
    }),
  );
}

/** The files on the disk that some orders name. */
export function filesOf(orders: Order[]): string[] {
  const named = new Set(orders.flatMap(({ recipe }) => namedFiles(recipe.source)));
  return [...named].filter((path) => !isUrl(path));
}

function needlessKeys(source: MeshSource, asked: Partial<BakeSettings>): string[] {
  if (!isBundle(source)) return [];
  const { source: location, ...extras } = source;
  const unused = Object.keys({ ...extras, ...asked }).join(", ");
  if (!unused) return [];
  return [`${withoutPassword(location)} is baked already, so these have no effect: ${unused}.`];
}
