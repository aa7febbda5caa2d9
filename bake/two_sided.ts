import type { Mesh } from "./mesh.ts";
import type { Patching } from "./patching/patch_mesh.ts";

/**
 * A closed part hides its own back faces, unless it has holes cut in it; and a format that can say
 * they are hidden is believed.
 */
export function isTwoSided({ materials, triangleMaterials }: Mesh, { exposed }: Patching): boolean {
  return exposed.some((isExposed, triangle) => {
    const { doubleSided, cutoff } = materials[triangleMaterials?.[triangle] ?? 0];
    return doubleSided !== false && Boolean(isExposed || cutoff);
  });
}
