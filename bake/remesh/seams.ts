/** Whether a look can be carried on the new vertices, and how large an atlas it needs if not. */
import { type Mesh, NO_TRANSFORM, type Texture, texturesOf } from "../mesh.ts";
import { firstAtPosition } from "../sources/weld.ts";
import { COVERED_SHARE } from "./atlas.ts";

const LEAST_SIZE = 256;
/** For each vertex that has a colour. */
const TEXELS_PER_COLOR = 8;

/** Whether it has colours that change from vertex to vertex. Fewer vertices could not hold them. */
export function isTinted({ colors }: Mesh): boolean {
  return colors?.some((value, i) => value !== colors[i % 3]) ?? false;
}

/** Whether any of its materials reads a picture. */
export function isTextured({ uvs, materials }: Mesh): boolean {
  return uvs !== undefined && materials.some((material) => texturesOf(material).length > 0);
}

/** Whether the uvs, the tangents' hand or the material jump anywhere. No triangle can span that. */
export function hasSeams(mesh: Mesh): boolean {
  const { positions, indices, uvs, secondUvs, tangents, triangleMaterials } = mesh;
  if (triangleMaterials?.some((material) => material !== triangleMaterials[0])) return true;
  const first = firstAtPosition(positions);
  const jumps = (values: Float32Array | undefined, width: number, k: number): boolean =>
    !!values && indices.some((v) => values[width * v + k] !== values[width * first[v] + k]);
  return jumps(tangents, 4, 3) || [uvs, secondUvs].some((it) => jumps(it, 2, 0) || jumps(it, 2, 1));
}

/** The side of an atlas that has as many texels as the source shows, as a power of two. */
export function atlasSizeFor(mesh: Mesh): number {
  const { indices, materials, triangleMaterials } = mesh;
  const maps = materials.map((material) => mesh.uvs ? texturesOf(material) : []);
  let texels = isTinted(mesh) ? TEXELS_PER_COLOR * mesh.positions.length / 3 : 0;
  for (let triangle = 0; triangle < indices.length / 3; triangle++) {
    let most = 0;
    for (const map of maps[triangleMaterials?.[triangle] ?? 0]) {
      most = Math.max(most, texelsUnder(mesh, triangle, map) || 0);
    }
    texels += most;
  }
  const size = Math.sqrt(texels / COVERED_SHARE);
  // Pixel art and palettes show edges that are far sharper than their texels are small.
  const isSharp = materials.length > 1 || maps.flat().some((map) => map.isPixelated);
  return 2 ** Math.ceil(Math.log2(Math.max(size, (isSharp ? 4 : 1) * LEAST_SIZE)));
}

function texelsUnder(mesh: Mesh, triangle: number, map: Texture): number {
  const uvs = map.usesSecondUvs && mesh.secondUvs || mesh.uvs!, m = map.transform ?? NO_TRANSFORM;
  const a = 2 * mesh.indices[3 * triangle], b = 2 * mesh.indices[3 * triangle + 1];
  const c = 2 * mesh.indices[3 * triangle + 2];
  const area = (uvs[b] - uvs[a]) * (uvs[c + 1] - uvs[a + 1]) -
    (uvs[b + 1] - uvs[a + 1]) * (uvs[c] - uvs[a]);
  return Math.abs(area / 2 * (m[0] * m[4] - m[1] * m[3])) * map.image.width * map.image.height;
}
