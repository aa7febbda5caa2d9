/** Sets up the simplifiers that judge an asset by how it is seen. */
import type { Sharer } from "../../bake/simplify/share_budget.ts";
import type { ViewMethod } from "../../bake/simplify/views.ts";
import { maskingImportance, quadricWeights, UNSEEN } from "./masking_importance.ts";
import { sightsOf } from "./sights.ts";
import { instancesOf, type Surroundings } from "./surroundings.ts";

export interface Watchers {
  /** Called if no camera sees any of the asset. */
  onUnseen?: () => void;
  onProgress?: (fraction: number) => void;
}

export function viewMethod(
  name: ViewMethod["name"],
  surroundings: Surroundings,
  asset: string,
  { onUnseen }: Watchers = {},
): ViewMethod {
  return { name, sights: sightsOf(surroundings, asset), onUnseen };
}

/** An asset with the weights that its masking gives it. */
export async function maskedAsset(
  device: GPUDevice,
  surroundings: Surroundings,
  asset: string,
  { onUnseen, onProgress }: Watchers = {},
): Promise<Sharer> {
  const mesh = surroundings.meshes.get(asset)!;
  const importance = await maskingImportance(device, surroundings, asset, mesh, { onProgress });
  if (importance.every((value) => value === UNSEEN)) onUnseen?.();
  const method = { name: "qem", weights: quadricWeights(importance) } as const;
  return { mesh, scale: scaleOf(surroundings, asset), method };
}

/** The one scale at which a quadric's error is the mean over the asset's instances. */
function scaleOf(surroundings: Surroundings, asset: string): number {
  const instances = instancesOf(surroundings, asset);
  const sum = instances.reduce((sum, { scale }) => sum + Math.hypot(...scale) ** 4 / 9, 0);
  return (sum / instances.length) ** 0.25;
}
