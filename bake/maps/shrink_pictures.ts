import {
  type Image,
  type Material,
  type Mesh,
  type Texture,
  TEXTURE_ENCODINGS,
  TEXTURE_SLOTS,
  texturesOf,
} from "../mesh.ts";
import { type Encoding, mipChain } from "../mip_chain.ts";

/** Sixteen times what a map keeps, and with their mips well within a kernel's 4 GiB. */
const MOST_TEXELS = 1 << 27;

/** How many texels a mesh's pictures have between them. */
export function texelCount({ materials }: Mesh): number {
  const images = new Set(materials.flatMap(texturesOf).map(({ image }) => image));
  return [...images].reduce((sum, { width, height }) => sum + width * height, 0);
}

/** The mesh with all its pictures halved until they have at most `mostTexels` between them. */
export function withSmallerPictures(mesh: Mesh, mostTexels: number = MOST_TEXELS): Mesh {
  const texels = texelCount(mesh);
  if (texels <= mostTexels) return mesh;

  const halvings = Math.ceil(Math.log2(texels / mostTexels) / 2);
  const smaller = new Map<Image, Image>();
  const shrunk = (texture: Texture | undefined, encoding: Encoding): Texture | undefined => {
    if (!texture) return undefined;
    if (!smaller.has(texture.image)) {
      const chain = mipChain(texture.image, encoding);
      smaller.set(texture.image, chain[Math.min(halvings, chain.length - 1)]);
    }
    return { ...texture, image: smaller.get(texture.image)! };
  };
  const materials = mesh.materials.map((material): Material => {
    const maps = TEXTURE_SLOTS.map((
      slot,
    ) => [slot, shrunk(material[slot], TEXTURE_ENCODINGS[slot])]);
    return { ...material, ...Object.fromEntries(maps) };
  });
  return { ...mesh, materials };
}
