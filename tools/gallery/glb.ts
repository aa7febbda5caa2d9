/** Surfaces that are given by formulas, as a GLB file. */
import { Document, type Texture, WebIO } from "@gltf-transform/core";
import { EXTTextureWebP } from "@gltf-transform/extensions";
import encode from "@jsquash/webp/encode.js";
import type { Image } from "../../bake/mesh.ts";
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

/** The file has no normals, so a reader computes them. */
export async function glbOf(parts: Part[]): Promise<Uint8Array> {
  const document = new Document(), buffer = document.createBuffer(), mesh = document.createMesh();
  const textures = new Map<Image | undefined, Texture>();
  for (const { colorMap, normalMap, finishMap, emissionMap } of parts) {
    for (const image of [colorMap, normalMap, finishMap, emissionMap]) {
      if (!image || textures.has(image)) continue;
      document.createExtension(EXTTextureWebP).setRequired(true);
      const texture = document.createTexture().setMimeType("image/webp");
      textures.set(image, texture.setImage(await webpOf(image)));
    }
  }
  const textureOf = (image?: Image): Texture | null => textures.get(image) ?? null;
  const accessor = (type: "SCALAR" | "VEC2" | "VEC3", array: Float32Array | Uint16Array) =>
    document.createAccessor().setBuffer(buffer).setType(type).setArray(array as never);

  for (const part of parts) {
    const { color = [1, 1, 1], roughness = 1, metalness = 1, doubleSided = false } = part;
    const isCutOut = part.colorMap?.data.some((byte, i) => i % 4 === 3 && byte < 255);
    const material = document.createMaterial()
      .setBaseColorFactor([...color, 1]).setBaseColorTexture(textureOf(part.colorMap))
      .setRoughnessFactor(roughness).setMetallicFactor(metalness)
      .setMetallicRoughnessTexture(textureOf(part.finishMap))
      .setOcclusionTexture(textureOf(part.finishMap)).setNormalTexture(textureOf(part.normalMap))
      .setEmissiveFactor(part.emissionMap ? [1, 1, 1] : [0, 0, 0])
      .setEmissiveTexture(textureOf(part.emissionMap))
      .setDoubleSided(doubleSided).setAlphaMode(isCutOut ? "MASK" : "OPAQUE");
    const { positions, uvs, indices } = sheetOf(part);
    mesh.addPrimitive(
      document.createPrimitive().setMaterial(material).setIndices(accessor("SCALAR", indices))
        .setAttribute("POSITION", accessor("VEC3", positions))
        .setAttribute("TEXCOORD_0", accessor("VEC2", uvs)),
    );
  }
  document.getRoot().setDefaultScene(
    document.createScene().addChild(document.createNode().setMesh(mesh)),
  );
  return await new WebIO().registerExtensions([EXTTextureWebP]).writeBinary(document);
}

function sheetOf({ cells: [columns, rows], pointAt }: Part) {
  const positions: number[] = [], uvs: number[] = [], indices: number[] = [];
  for (let j = 0; j <= rows; j++) {
    for (let i = 0; i <= columns; i++) {
      // Rounded, so that the two sides of a seam, and a pole's vertices, are the same.
      positions.push(
        ...pointAt(i / columns, j / rows).map((it) => Math.round(it * 1e5) / 1e5 || 0),
      );
      uvs.push(i / columns, j / rows);
      const here = j * (columns + 1) + i, below = here + columns + 1;
      if (i < columns && j < rows) indices.push(here, below, below + 1, here, below + 1, here + 1);
    }
  }
  return {
    positions: Float32Array.from(positions),
    uvs: Float32Array.from(uvs),
    indices: Uint16Array.from(indices),
  };
}
