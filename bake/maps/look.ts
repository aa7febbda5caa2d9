/** Which maps a mesh needs, and the values of those that it does not. */
import { type Look, mapsOf } from "../../bundle/maps.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import { type Material, MATERIAL_DEFAULTS, type Mesh, type Texture } from "../mesh.ts";

const RED = 0, GREEN = 1, BLUE = 2;

/** What is the same over a whole mesh. */
export function lookOf(mesh: Mesh): Look {
  const { uvs, colors, materials, triangleMaterials } = mesh;
  const used = [...new Set(triangleMaterials ?? [0])].map((i) => withDefaults(materials[i]));
  const shared = <T>(valueOf: (material: typeof used[number]) => T | null): T | null => {
    const first = valueOf(used[0]);
    return used.every((it, i) => i === 0 || String(valueOf(it)) === String(first)) ? first : null;
  };
  const mapped = (factor: number, map: Texture | undefined, channel: number): number | null => {
    const value = uvs && map && factor !== 0 ? evenValue(map, channel) : 1;
    return value === null ? null : factor * value;
  };
  const emissionScale = used.reduce((most, it) => Math.max(most, ...it.emission), 0) || 1;
  const isTinted = colors?.some((value, at) => value !== colors[at % 3]);
  return {
    color: shared(({ color, colorMap }) =>
      isTinted || uvs && colorMap ? null : color.map((it, c) => it * (colors?.[c] ?? 1)) as Vec3
    ),
    occlusion: shared(({ occlusionMap, occlusionStrength }) => {
      const open = mapped(occlusionStrength, occlusionMap, RED);
      return open === null ? null : 1 - occlusionStrength + open;
    }),
    coverage: shared(({ cutoff, cutoutMap }) =>
      uvs && cutoutMap && cutoff > 0 ? null : Number(cutoff <= 1)
    ),
    roughness: shared(({ roughness, roughnessMap }) => mapped(roughness, roughnessMap, GREEN)),
    metalness: shared(({ metalness, metalnessMap }) => mapped(metalness, metalnessMap, BLUE)),
    // Where no material shows its back, the model is one-sided, and this is never read.
    backs: shared(({ doubleSided }) => doubleSided !== false) === null ? null : 1,
    unlit: shared(({ isUnlit }) => Number(isUnlit)),
    emission: shared(({ emission, emissionMap }) =>
      uvs && emissionMap && emission.some(Boolean)
        ? null
        : emission.map((it) => it / emissionScale) as Vec3
    ),
    emissionScale,
  };
}

/** Whether tiles that were baked for one look can stand beside tiles for the other. */
export function storesAlike(a: Look, b: Look): boolean {
  const isScaledAlike = a.emission !== null || a.emissionScale === b.emissionScale;
  return String(mapsOf(a)) === String(mapsOf(b)) && isScaledAlike;
}

/** A material with every factor. */
export function withDefaults(material: Material): Material & typeof MATERIAL_DEFAULTS {
  const given = Object.entries(material).filter(([, value]) => value !== undefined);
  return { ...MATERIAL_DEFAULTS, ...Object.fromEntries(given) as Material };
}

/** Exporters pack three maps in a picture, and fill the channels that they have no use for. */
function evenValue({ image: { data } }: Texture, channel: number): number | null {
  for (let at = channel; at < data.length; at += 4) if (data[at] !== data[channel]) return null;
  return data[channel] / 255;
}
