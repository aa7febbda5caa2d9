/** Seeded cameras that try the bound from every kind of place. */

import { vec3n } from "wgpu-matrix";
import type { Mesh } from "../bake/mesh.ts";
import type { Chance } from "../bake/sources/generators/chance.ts";
import type { Vec3 } from "../bundle/vector.ts";
import type { Camera } from "../runtime/camera.ts";
import type { Instance } from "../runtime/instance.ts";
import { toWorld } from "../runtime/scene/scene.ts";

/** One camera of each kind, about random vertices of an instance that is `size` across. */
export function camerasRound(
  mesh: Mesh,
  instance: Instance,
  size: number,
  chance: Chance,
): Record<string, Camera> {
  const at = 3 * Math.floor(chance.between(0, mesh.positions.length / 3));
  const local = vec3n.add(mesh.positions.subarray(at, at + 3), mesh.origin) as Vec3;
  const point = toWorld(instance, local);
  const lifted = vec3n.add(
    local,
    vec3n.divide(mesh.normals.subarray(at, at + 3), instance.scale.map((s) => s * s)),
  );
  const normal = vec3n.normalize(vec3n.subtract(toWorld(instance, lifted as Vec3), point));
  const tangent = vec3n.normalize(vec3n.cross(normal, [0, 1, 2].map(() => chance.between(-1, 1))));
  const place = (up: number, aside: number) =>
    vec3n.addScaled(vec3n.addScaled(point, normal, up * size), tangent, aside * size) as Vec3;
  const far = chance.between(2, 12);
  return {
    near: { position: place(chance.between(0.1, 0.8), 0.1), target: point, fov: 50 },
    far: { position: place(far, chance.between(0, far)), target: point, fov: 50 },
    zoomed: { position: place(30, 20), target: point, fov: chance.between(1, 4) },
    grazing: { position: place(0.04, chance.between(0.3, 2)), target: point, fov: 50 },
    "off-axis": { position: place(1.5, 0), target: place(0, chance.between(1.5, 3)), fov: 100 },
    wide: { position: place(0.3, 0), target: place(0, chance.between(0, 1)), fov: 150 },
    touching: { position: place(chance.between(0.002, 0.02), 0), target: place(0, 0.1), fov: 90 },
    inside: { position: place(-0.1, 0), target: place(-0.1, 1), fov: 70 },
  };
}
