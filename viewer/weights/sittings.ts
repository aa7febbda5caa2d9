/** Which pictures a scene's weights come from. */
import type { Bundle } from "../../bundle/bundle.ts";
import type { Camera } from "../../runtime/camera.ts";
import type { Instance } from "../../runtime/instance.ts";
import { type Scene, sceneBounds } from "../../runtime/scene/scene.ts";
import type { Size } from "../../runtime/scene_renderer.ts";
import { isWeighted, MAX_WEIGHT } from "../../runtime/weights.ts";
import { camerasAround, ORBIT_CAMERAS, SCREEN } from "../perception/shots.ts";

/** Pictures that weigh some bundles. It holds nothing that does not show in them. */
export interface Sitting {
  /** It has no weights. Its weighted instances are the ones to look at. */
  scene: Scene;
  subjects: Bundle[];
  cameras: Camera[];
  size: Size;
  /** Whether the cameras are the scene's viewpoints, so that what they miss is never seen. */
  seesAll: boolean;
}

const ORBIT_SIZE = 448;
const TOLERANCE_PX = 1;

/** One for a scene with viewpoints, or else one for each weighted bundle. None without weights. */
export function sittingsOf(scene: Scene): Sitting[] {
  const { assets, instances, rig, viewpoints } = scene;
  const weighted = Map.groupBy(instances.filter(isWeighted), ({ asset }) => assets.get(asset)!);
  if (weighted.size === 0) return [];
  if (!viewpoints) return Array.from(weighted.values(), ([first]) => orbit(scene, first));

  // They share as many pixels as the snapshots for a vertex's importance do.
  const each = ORBIT_SIZE ** 2 * Math.max(ORBIT_CAMERAS / viewpoints.length, 1);
  const scale = Math.min(Math.sqrt(each / (SCREEN.width * SCREEN.height)), 1);
  return [{
    scene: { assets, instances: instances.map(uncapped), rig, tolerancePx: TOLERANCE_PX },
    subjects: [...weighted.keys()],
    cameras: viewpoints,
    size: { width: Math.round(scale * SCREEN.width), height: Math.round(scale * SCREEN.height) },
    seesAll: true,
  }];
}

/** The eye may go anywhere, so nothing hides it. Shadows differ from one instance to the next. */
function orbit({ assets, rig }: Scene, instance: Instance): Sitting {
  const bundle = assets.get(instance.asset)!;
  const scene: Scene = {
    assets: new Map([[instance.asset, bundle]]),
    instances: [uncapped(instance)],
    rig: rig && { ...rig, lights: rig.lights.map((light) => ({ ...light, shadows: false })) },
    tolerancePx: TOLERANCE_PX,
  };
  const size = { width: ORBIT_SIZE, height: ORBIT_SIZE };
  // A patch is a large target, so one of the three cameras in each octant is enough.
  const cameras = camerasAround(sceneBounds(scene)).filter((_, i) => i % 3 === (i / 3 | 0) % 3);
  return { scene, subjects: [bundle], cameras, size, seesAll: false };
}

/** Caps apply as a frame is drawn, so another cap needs no new pictures. */
function uncapped(instance: Instance): Instance {
  return { ...instance, maxWeight: isWeighted(instance) ? MAX_WEIGHT : undefined };
}
