/** What figures 10 and 12 of Lambert, Bénard and Guennebaud 2018 draw. */
import { vec3n } from "wgpu-matrix";
import type { Bundle } from "../../bundle/bundle.ts";
import { diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import type { Instance } from "../../runtime/instance.ts";
import { SceneRenderer } from "../../runtime/scene_renderer.ts";
import { summarize, timeFrames } from "../../viewer/time_frames.ts";
import { createField } from "../field.ts";
import { gpu, target } from "../subject.ts";

/** The two bounds that the paper compares. */
export const METRICS = ["iso", "view"] as const;

/** One figure for each of them. */
export type ByMetric<T> = Record<typeof METRICS[number], T>;

/** A field at 1 px. One that is too large for the frame's buffers has no time. */
export interface FieldFrame {
  triangles: number;
  ms?: number;
}

const TIMED_FRAMES = 3;
const ORBIT_DEGREES = Array.from({ length: 24 }, (_, i) => 15 * i);
/** In diagonals. */
const ORBIT_RADIUS = 4;

function rendererOf(bundle: Bundle, instances: Instance[]): Promise<SceneRenderer> {
  const scene = { assets: new Map([["model", bundle]]), instances, tolerancePx: 1 };
  // Tiers would hide what the simplifiers and the metrics do.
  return SceneRenderer.create(gpu.device, scene, { usesTiers: false });
}

/** Figure 10. */
export async function drawField(bundle: Bundle): Promise<ByMetric<FieldFrame>> {
  const { instances, camera } = createField("model", bundle.header.bounds);
  using renderer = await rendererOf(bundle, instances);
  const draw = async (metric: "iso" | "view"): Promise<FieldFrame> => {
    const options = { metric, shading: "plain" } as const;
    const { triangles } = await renderer.settle(target, { ...options, camera });
    if (triangles < renderer.wantedTriangles) return { triangles: renderer.wantedTriangles };
    const flight = { path: [camera], frames: TIMED_FRAMES, options };
    return { triangles, ms: summarize(await timeFrames(renderer, target, flight)).frameMs.median };
  };
  return { iso: await draw("iso"), view: await draw("view") };
}

/** Figure 12: triangles for each patch, from a camera that circles over and under one copy. */
export async function drawOrbit(
  bundle: Bundle,
): Promise<(ByMetric<number> & { degrees: number })[]> {
  const { bounds, patches } = bundle.header;
  const center = vec3n.midpoint(bounds.min, bounds.max) as Vec3;
  const instance: Instance = {
    asset: "model",
    position: [0, 0, 0],
    rotation: [0, 0, 0, 1],
    scale: [1, 1, 1],
  };
  using renderer = await rendererOf(bundle, [instance]);
  const stops = [];
  for (const degrees of ORBIT_DEGREES) {
    const angle = degrees * Math.PI / 180, heading = [0, Math.sin(angle), Math.cos(angle)];
    const position = vec3n.addScaled(center, heading, ORBIT_RADIUS * diagonalOf(bounds)) as Vec3;
    const camera = { position, target: center, fov: 50 };
    const count = async (metric: "iso" | "view"): Promise<number> =>
      (await renderer.settle(target, { camera, metric, cull: false, shading: "plain" })).triangles /
      patches;
    stops.push({ degrees, iso: await count("iso"), view: await count("view") });
  }
  return stops;
}
