import { mat4d, vec3n } from "wgpu-matrix";
import { type Bounds, diagonalOf, type Vec3 } from "../../bundle/vector.ts";
import type { View } from "../../runtime/camera.ts";
import { type Lit, litFor } from "../../runtime/light/light_bindings.ts";
import type { Rig } from "../../runtime/light/rig.ts";

const MAP_SIZE = 1024;
/** Lifts a surface clear of its own shadow, as in a frame at the default tolerance. */
const TOLERANCE_PX = 1;

/** One shadow map for each light, fitted to `subject`, so that it serves every camera. */
export function litAround(rig: Rig, subject: Bounds, scene: Bounds, view: View): Lit {
  const size = { width: MAP_SIZE, height: MAP_SIZE };
  const lit = litFor(rig, () => subject, { view, size, tolerancePx: TOLERANCE_PX });
  const shadows = lit.shadows.map((maps) =>
    maps.slice(0, 1).map((map) => ({ ...map, view: drawnBack(map.view, diagonalOf(scene)) }))
  );
  return { ...lit, shadows };
}

/** A parallel view that starts `distance` earlier, and so holds all that can cast a shadow. */
function drawnBack(view: View, distance: number): View {
  const { eye, forward, up, halfWidth: half, targetDistance } = view;
  if (half === 0) return view;
  const projection = mat4d.ortho(-half, half, -half, half, distance + 2 * targetDistance, 0);
  return {
    ...view,
    eye: vec3n.addScaled(eye, forward, -distance) as Vec3,
    targetDistance: targetDistance + distance,
    clipFromWorld: new Float32Array(
      mat4d.multiply(projection, mat4d.lookAt([0, 0, 0], forward, up)),
    ),
  };
}
