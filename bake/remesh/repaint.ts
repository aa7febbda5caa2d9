/** Bakes a source's look into a new atlas, for a mesh that cannot use the source's uvs. */
import { lookOf } from "../maps/look.ts";
import { NULL, putCoding, putMaterials } from "../maps/put_materials.ts";
import { type Material, type Mesh, type Texture, WIDTHS } from "../mesh.ts";
import { alphaMapOf } from "../sources/cutout.ts";
import { gather } from "../sources/gather.ts";
import { withoutMaps } from "../sources/material.ts";
import { atlasOf } from "./atlas.ts";
import type { Attributes } from "./interpolate.ts";
import { loadKernel } from "./remesh_kernel.ts";
import { atlasSizeFor } from "./seams.ts";

/** In the order of `Layers` in assembly/layers.ts. */
const LAYERS = ["color", "finish", "emission", "relief"] as const;
type Maps = Partial<Record<typeof LAYERS[number], Texture>>;

/** The atlas's side over the gutter round each chart. */
const SIZE_PER_PADDING = 512;

export const MOST_DEFAULT_TEXTURE_SIZE = 2048;

/**
 * Gives `bare` an atlas, and paints the look of `source` on it. `bare` is any mesh that follows the
 * source's surface, with its origin and its list of materials. `size` is the atlas's longer side.
 */
export async function repaint(
  source: Mesh,
  bare: Mesh,
  size: number = Math.min(atlasSizeFor(source), MOST_DEFAULT_TEXTURE_SIZE),
): Promise<Mesh> {
  const { kernel, putPoints } = await loadKernel(source);
  const { exports } = kernel, look = lookOf(source);
  const padding = Math.max(size / SIZE_PER_PADDING, 1);
  const { width, height, places, originals, indices } = await atlasOf(bare, size, padding);
  const positions = gather(bare.positions, 3, originals);
  const normals = gather(bare.normals, 3, originals);
  const charted = exports.createCharted(
    putPoints(positions),
    ...[normals, places, indices].map((values) => kernel.put(values)),
  );

  const putCorners = (name: keyof Attributes): number =>
    source[name] ? kernel.put(gather(source[name], WIDTHS[name], source.indices)) : NULL;
  const corners = exports.createSource(
    putPoints(gather(source.positions, 3, source.indices)),
    ...(["normals", "tangents", "uvs", "secondUvs", "colors"] as const).map(putCorners),
    putMaterials(
      kernel,
      { ...source, materials: source.materials.map(withAlpha) },
      look.emissionScale,
    ),
    kernel.put(source.triangleMaterials ?? new Uint16Array(source.indices.length / 3)),
  );
  const anyHas = (slot: keyof Material) => source.uvs && source.materials.some((it) => it[slot]);
  const isWanted = {
    color: look.color === null || anyHas("cutoutMap"),
    finish: anyHas("occlusionMap") || anyHas("roughnessMap") || anyHas("metalnessMap"),
    emission: anyHas("emissionMap"),
    relief: anyHas("normalMap"),
  };
  const pictures = Uint32Array.from(
    LAYERS,
    (layer) => isWanted[layer] ? exports.allocate(4 * width * height) : NULL,
  );
  const codings = [putCoding(kernel, "srgb"), putCoding(kernel, "linear")];
  const sheer = kernel.put(Uint8Array.from(source.materials, (it) => Number(isSheer(it))));
  const tangents = exports.paint(
    corners,
    charted,
    sheer,
    width,
    height,
    ...codings,
    kernel.put(pictures),
  );

  const maps: Maps = {};
  for (const [i, layer] of LAYERS.entries()) {
    if (!isWanted[layer]) continue;
    const image = { width, height, data: kernel.take(Uint8Array, pictures[i]) };
    maps[layer] = { image, wrapU: "repeat", wrapV: "repeat" };
  }
  return {
    origin: bare.origin,
    positions,
    normals,
    indices,
    uvs: places.map((place, i) => place / (i % 2 === 0 ? width : height)),
    tangents: maps.relief && kernel.take(Float32Array, tangents),
    colors: maps.color ? undefined : bare.colors && gather(bare.colors, 3, originals),
    materials: source.materials.map((material) => withMaps(material, maps, look.emissionScale)),
    triangleMaterials: bare.triangleMaterials,
  };
}

/** The painter takes its alpha from the cut-out map, which a blended material may lack. */
function withAlpha(material: Material): Material {
  return { ...material, cutoutMap: alphaMapOf(material) };
}

function isSheer({ cutoff, opacity, transmission }: Material): boolean {
  return Boolean(cutoff || transmission) || opacity !== undefined;
}

/** The maps hold each material's factors too, so a triangle may lie across two materials. */
function withMaps(material: Material, maps: Maps, emission: number): Material {
  const { color, finish, relief } = maps;
  return {
    ...withoutMaps(material),
    ...color && { color: [1, 1, 1], colorMap: color },
    ...material.cutoutMap && { cutoutMap: color },
    ...finish && { roughness: 1, roughnessMap: finish, metalness: 1, metalnessMap: finish },
    ...material.occlusionMap && { occlusionMap: finish, occlusionStrength: 1 },
    ...maps.emission && { emission: [emission, emission, emission], emissionMap: maps.emission },
    ...relief && { normalMap: relief, normalScale: 1 },
  };
}
