/** Surfaces that are given by formulas, as a GLB file. */
import encode from "@jsquash/webp/encode.js";
import { type Image, type Material, type Texture, texturesOf } from "../../bake/mesh.ts";
import { writeGlb } from "../../bake/output/glb.ts";
import type { PictureFile } from "../../bake/output/originals.ts";
import type { OutputMesh } from "../../bake/output/output.ts";
import { cutBelow } from "../../bake/sources/cutout.ts";
import { diskIo } from "../../bake/sources/source.ts";
import type { Vec3 } from "../../bundle/vector.ts";

/** A sheet over the unit square of uvs, and its material as glTF has it. */
export interface Part {
  cells: [number, number];
  /** Seen from the front, u runs to the right and v down. */
  pointAt(u: number, v: number): Vec3;
  color?: Vec3;
  roughness?: number;
  metalness?: number;
  doubleSided?: boolean;
  /** A cut-out, if its alpha varies. */
  colorMap?: Image;
  normalMap?: Image;
  /** Occlusion, roughness and metalness. */
  finishMap?: Image;
  emissionMap?: Image;
}

/** A picture's file. */
export async function webpOf({ width, height, data }: Image): Promise<Uint8Array> {
  const pixels = new ImageData(new Uint8ClampedArray(data), width, height);
  return new Uint8Array(await encode(pixels, { quality: 90, exact: 1, use_sharp_yuv: 1 }));
}

/** The file has no normals, so a reader computes them. Its pictures are WebP, to keep it small. */
export async function glbOf(parts: Part[]): Promise<Uint8Array[]> {
  const mesh = meshOf(parts), files = new Map<Image, PictureFile>();
  for (const { image } of mesh.materials.flatMap(texturesOf)) {
    if (!files.has(image)) files.set(image, { format: "webp", bytes: await webpOf(image) });
  }
  return await writeGlb(mesh, { lose: diskIo.warn }, (image) => files.get(image)!);
}

function meshOf(parts: Part[]): OutputMesh {
  const positions: number[] = [], uvs: number[] = [], indices: number[] = [];
  const triangleMaterials: number[] = [];
  parts.forEach(({ cells: [columns, rows], pointAt }, material) => {
    for (let j = 0; j <= rows; j++) {
      for (let i = 0; i <= columns; i++) {
        const here = uvs.length / 2, below = here + columns + 1;
        // Rounded, so that the two sides of a seam, and a pole's vertices, are the same.
        positions.push(
          ...pointAt(i / columns, j / rows).map((it) => Math.round(it * 1e5) / 1e5 || 0),
        );
        uvs.push(i / columns, j / rows);
        if (i === columns || j === rows) continue;
        indices.push(here, below, below + 1, here, below + 1, here + 1);
        triangleMaterials.push(material, material);
      }
    }
  });
  return {
    origin: [0, 0, 0],
    positions: Float32Array.from(positions),
    uvs: Float32Array.from(uvs),
    indices: Uint32Array.from(indices),
    materials: parts.map(materialOf),
    triangleMaterials: Uint16Array.from(triangleMaterials),
  };
}

function materialOf(part: Part): Material {
  const { color = [1, 1, 1], roughness = 1, metalness = 1, doubleSided = false } = part;
  const [colorMap, normalMap, finishMap, emissionMap] = [
    part.colorMap,
    part.normalMap,
    part.finishMap,
    part.emissionMap,
  ]
    .map((image): Texture | undefined => image && { image, wrapU: "repeat", wrapV: "repeat" });
  return {
    color,
    colorMap,
    normalMap,
    roughness,
    roughnessMap: finishMap,
    metalness,
    metalnessMap: finishMap,
    occlusionMap: finishMap,
    ...emissionMap && { emission: [1, 1, 1], emissionMap },
    ...cutBelow(0.5, colorMap),
    doubleSided,
  };
}
