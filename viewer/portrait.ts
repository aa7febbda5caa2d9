/** A picture of one mesh from two opposite sides. */
import { vec3n } from "wgpu-matrix";
import { boundsOf } from "../bake/bounds.ts";
import type { Image, Mesh } from "../bake/mesh.ts";
import type { Vec3 } from "../bundle/vector.ts";
import type { Instance } from "../runtime/instance.ts";
import { frameBounds } from "../runtime/scene/frame_bounds.ts";
import { GpuGuard } from "./gpu_guard.ts";
import { createTarget, readPixels } from "./picture.ts";
import { drawReference } from "./reference.ts";

const SIDE = 800;

/** The default view on the left, and on the right that of the mesh turned half round. */
export async function drawPortrait(device: GPUDevice, mesh: Mesh): Promise<Image> {
  const guard = new GpuGuard(device), target = createTarget(device, SIDE, SIDE);
  const { min, max } = boundsOf(mesh.positions, mesh.indices);
  // With its middle on the axis, its box is the same after the turn.
  const origin = vec3n.negate(vec3n.midpoint(min, max)) as Vec3;
  const box = { min: vec3n.add(min, origin) as Vec3, max: vec3n.add(max, origin) as Vec3 };
  const camera = frameBounds(box, 1), meshes = new Map([["mesh", { ...mesh, origin }]]);
  const turns: Instance["rotation"][] = [[0, 0, 0, 1], [0, 1, 0, 0]];
  const rowBytes = 4 * SIDE, data = new Uint8Array(turns.length * rowBytes * SIDE);
  try {
    for (const [i, rotation] of turns.entries()) {
      const instance: Instance = { asset: "mesh", position: [0, 0, 0], rotation, scale: [1, 1, 1] };
      const pixels = await guard.run(async () => {
        const options = { shading: "full", cull: false, twoSided: () => true } as const;
        await drawReference(device, target, { meshes, instances: [instance] }, camera, options);
        return await readPixels(device, target);
      });
      for (let y = 0; y < SIDE; y++) {
        const row = pixels.subarray(y * rowBytes, (y + 1) * rowBytes);
        data.set(row, (y * turns.length + i) * rowBytes);
      }
    }
  } finally {
    target.destroy();
  }
  return { width: turns.length * SIDE, height: SIDE, data };
}
