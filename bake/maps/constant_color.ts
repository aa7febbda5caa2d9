import type { Vec3 } from "../../bundle/vector.ts";
import type { Mesh } from "../mesh.ts";

/** The linear colour of a mesh that has only one, or null if it needs a colour map. */
export function constantColor({ materials, triangleMaterials, uvs, colors }: Mesh): Vec3 | null {
  const used = [...new Set(triangleMaterials ?? [0])].map((index) => materials[index]);
  const { color } = used[0];
  const varies = used.some((material) => uvs && material.colorMap) ||
    used.some((material) => material.color.some((value, c) => value !== color[c])) ||
    colors?.some((value, at) => value !== colors[at % 3]);
  return varies ? null : color.map((value, c) => value * (colors?.[c] ?? 1)) as Vec3;
}
