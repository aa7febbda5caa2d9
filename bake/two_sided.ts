import { usedMaterials } from "./maps/look.ts";
import type { Mesh } from "./mesh.ts";
import type { Patching } from "./patching/patch_mesh.ts";

/**
 * A closed mesh hides its own back faces, unless it has holes cut in it; and a format that can say
 * they are hidden is believed.
 */
export function isTwoSided(mesh: Mesh, { showsBackFaces, hadMixedWinding }: Patching): boolean {
  const materials = usedMaterials(mesh);
  const mayShow = materials.some(({ doubleSided }) => doubleSided !== false);
  return mayShow && (showsBackFaces || hadMixedWinding || materials.some(({ cutoff }) => cutoff));
}
