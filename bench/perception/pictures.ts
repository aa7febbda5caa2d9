/** The panels of a comparison: a scene as it is lit, and a mesh's edges. */
import { vec3d, vec3n } from "wgpu-matrix";
import type { Image, Mesh } from "../../bake/mesh.ts";
import { areaVector } from "../../bundle/vector.ts";
import { type Camera, viewOf } from "../../runtime/camera.ts";
import { boundsOfInstances, type Surroundings } from "../../viewer/perception/surroundings.ts";
import { createTarget, readPixels } from "../../viewer/picture.ts";
import { drawReference } from "../../viewer/reference.ts";

const INK = [30, 40, 70];

/** A square picture of a scene's meshes, every triangle of them. */
export async function photograph(
  device: GPUDevice,
  { meshes, instances, rig }: Surroundings,
  camera: Camera,
  size: number,
): Promise<Image> {
  const target = createTarget(device, size, size);
  const light = { rig, bounds: boundsOfInstances(instances, meshes), tolerancePx: 1 };
  const options = { shading: "full", cull: true, twoSided: () => true } as const;
  await drawReference(device, target, { meshes, instances, light }, camera, options);
  const data = await readPixels(device, target);
  target.destroy();
  return { width: size, height: size, data };
}

/** The edges of the triangles that face a camera, which must have them all in view. */
export function wireframe(
  { origin, positions, indices }: Mesh,
  camera: Camera,
  size: number,
): Image {
  const { eye, clipFromWorld } = viewOf(camera, size, size), shift = vec3n.subtract(origin, eye);
  const data = new Uint8Array(4 * size * size).fill(255), normal = new Float64Array(3);
  for (let first = 0; first < indices.length; first += 3) {
    const corners = Array.from(
      indices.subarray(first, first + 3),
      (vertex) => vec3d.add(positions.subarray(3 * vertex), shift),
    );
    areaVector(positions, indices, first, normal);
    if (vec3d.dot(normal, corners[0]) >= 0) continue;
    const projected = corners.map((corner) => vec3d.transformMat4(corner, clipFromWorld));
    for (const [side, from] of projected.entries()) {
      const to = projected[(side + 1) % 3], steps = Math.ceil(size * vec3d.distance(from, to));
      for (let step = 0; step < steps; step++) {
        const [x, y] = vec3d.lerp(from, to, step / steps);
        data.set(INK, 4 * (Math.floor(size * (1 - y) / 2) * size + Math.floor(size * (1 + x) / 2)));
      }
    }
  }
  return { width: size, height: size, data };
}

/** Pictures of one size, in a row. */
export function sideBySide(panels: Image[]): Image {
  const { width, height } = panels[0], row = 4 * width;
  const data = new Uint8Array(row * height * panels.length);
  for (const [i, panel] of panels.entries()) {
    for (let y = 0; y < height; y++) {
      data.set(panel.data.subarray(y * row, (y + 1) * row), (y * panels.length + i) * row);
    }
  }
  return { width: width * panels.length, height, data };
}
