// A mesh has two uvs for each vertex. The first is that of a material's main map, with that map's
// transform baked in; the second is one more of the primitive's sets, as it is.

import type {
  Material as GltfMaterial,
  Texture as GltfTexture,
  TextureInfo,
} from "@gltf-transform/core";
import type { PBRSpecularGlossiness, Transform } from "@gltf-transform/extensions";
import { NO_TRANSFORM, type Texture } from "../../mesh.ts";

/** A picture and how a material addresses it. */
export interface GltfMap {
  texture: GltfTexture;
  info: TextureInfo;
}

/** The maps that we use. `finish` holds metalness and roughness, or glossiness. */
export type MapRole = "color" | "normal" | "finish" | "occlusion" | "emission";

/** Which of a primitive's uv sets a map is read through, and how that is transformed first. */
interface UvMapping {
  set: number;
  /** The two rows of an affine map. */
  matrix: number[];
}

/** Where the uvs of a primitive that wears a material come from. */
export interface UvLayout {
  main: UvMapping;
  secondSet?: number;
}

/** Older files keep their look in this extension. */
export function glossyOf(material: GltfMaterial): PBRSpecularGlossiness | null {
  return material.getExtension("KHR_materials_pbrSpecularGlossiness");
}

/** Whether a material shows its colour as it is. */
export function isUnlit(material: GltfMaterial): boolean {
  return material.getExtension("KHR_materials_unlit") !== null;
}

/** The maps that affect a material's look, the most important first. */
export function mapsOf(material: GltfMaterial): Map<MapRole, GltfMap> {
  const maps = new Map<MapRole, GltfMap>(), glossy = glossyOf(material);
  const add = (role: MapRole, texture: GltfTexture | null, info: TextureInfo | null): void => {
    if (texture && info) maps.set(role, { texture, info });
  };
  if (glossy) add("color", glossy.getDiffuseTexture(), glossy.getDiffuseTextureInfo());
  else add("color", material.getBaseColorTexture(), material.getBaseColorTextureInfo());
  if (isUnlit(material)) return maps;

  add("normal", material.getNormalTexture(), material.getNormalTextureInfo());
  if (glossy) {
    add("finish", glossy.getSpecularGlossinessTexture(), glossy.getSpecularGlossinessTextureInfo());
  } else {
    const texture = material.getMetallicRoughnessTexture();
    add("finish", texture, material.getMetallicRoughnessTextureInfo());
  }
  if (material.getEmissiveFactor().some((value) => value > 0)) {
    add("emission", material.getEmissiveTexture(), material.getEmissiveTextureInfo());
  }
  add("occlusion", material.getOcclusionTexture(), material.getOcclusionTextureInfo());
  return maps;
}

/** The layout that serves the most important of a material's maps. */
export function uvLayoutOf(material: GltfMaterial | null): UvLayout {
  const mappings = material ? [...mapsOf(material).values()].map(mappingOf) : [];
  const main = mappings[0] ?? { set: 0, matrix: NO_TRANSFORM };
  return { main, secondSet: mappings.find((mapping) => !relativeTo(main, mapping))?.set };
}

/** How `map` is read through the uvs of `layout`, unless it needs a third set. */
export function addressingOf(
  map: GltfMap,
  { main, secondSet }: UvLayout,
): Pick<Texture, "usesSecondUvs" | "transform"> | undefined {
  const mapping = mappingOf(map), relative = relativeTo(main, mapping);
  if (!relative && mapping.set !== secondSet) return;
  const transform = relative ?? mapping.matrix;
  return {
    ...!relative && { usesSecondUvs: true },
    ...!areEqual(transform, NO_TRANSFORM) && { transform },
  };
}

function mappingOf({ info }: GltfMap): UvMapping {
  const transform = info.getExtension<Transform>("KHR_texture_transform");
  if (!transform) return { set: info.getTexCoord(), matrix: NO_TRANSFORM };
  const [u, v] = transform.getOffset(), [scaleU, scaleV] = transform.getScale();
  const cos = Math.cos(transform.getRotation()), sin = Math.sin(transform.getRotation());
  return {
    set: transform.getTexCoord() ?? info.getTexCoord(),
    matrix: [cos * scaleU, sin * scaleV, u, -sin * scaleU, cos * scaleV, v],
  };
}

/** The affine map from the uvs that `main` gives to those that `other` gives, if there is one. */
function relativeTo(main: UvMapping, other: UvMapping): number[] | undefined {
  if (other.set !== main.set) return;
  if (areEqual(other.matrix, main.matrix)) return NO_TRANSFORM;
  const [a, b, u, c, d, v] = main.matrix, determinant = a * d - b * c;
  if (determinant === 0) return;
  return [other.matrix.slice(0, 3), other.matrix.slice(3)].flatMap(([p, q, offset]) => {
    const x = (p * d - q * c) / determinant, y = (q * a - p * b) / determinant;
    return [x, y, offset - x * u - y * v];
  });
}

function areEqual(a: number[], b: number[]): boolean {
  return a.every((value, i) => value === b[i]);
}
