import type { Mesh } from "../mesh.ts";

/**
 * Whether turning a face over would change the picture. It does where the file hides back faces: a
 * face that is wound against its neighbours is then a hole, in any viewer.
 */
export function windingMatters({ materials }: Partial<Pick<Mesh, "materials">>): boolean {
  return materials?.some((material) => material.doubleSided === false) ?? false;
}
