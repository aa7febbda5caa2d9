/** Models that need each of the decoders that come from other packages. */
import { Document, type Extension, WebIO } from "@gltf-transform/core";
import {
  ALL_EXTENSIONS,
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
} from "@gltf-transform/extensions";
import encodeJpeg from "@jsquash/jpeg/encode.js";
import encodeWebp from "@jsquash/webp/encode.js";
import draco from "draco3dgltf";
import { MeshoptEncoder } from "meshoptimizer/encoder";
import { sample } from "../sources/fixtures.ts";
import { SQUARE } from "../sources/gltf_square.ts";

/** Red squares, and a scene that has them and every other kind of picture. */
export async function packedModels(): Promise<Record<string, string | Uint8Array>> {
  const red = new ImageData(new Uint8ClampedArray(256).map((_, i) => [255, 0, 0, 255][i % 4]), 8);
  const pictures = ["etc1s.ktx2", "opaque.avif", "opaque.bmp", "opaque.tga", "opaque.exr"];
  const painted = pictures.slice(0, -1).map((color) => [color, { source: "jpeg.glb", color }]);
  return {
    "webp.glb": await square(await encodeWebp(red), "image/webp", KHRDracoMeshCompression),
    "jpeg.glb": await square(await encodeJpeg(red), "image/jpeg", EXTMeshoptCompression),
    ...Object.fromEntries(pictures.map((name) => [name, sample(name)])),
    "pictures.json": JSON.stringify({
      assets: Object.fromEntries(painted),
      environment: "opaque.exr",
    }),
  };
}

async function square(
  picture: ArrayBuffer,
  type: string,
  compression: typeof KHRDracoMeshCompression | typeof EXTMeshoptCompression,
): Promise<Uint8Array> {
  const document = new Document(), buffer = document.createBuffer();
  const accessor = (
    type: "SCALAR" | "VEC2" | "VEC3",
    array: Float32Array<ArrayBuffer> | Uint16Array<ArrayBuffer>,
  ) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const texture = document.createTexture().setImage(new Uint8Array(picture)).setMimeType(type);
  const primitive = document.createPrimitive()
    .setAttribute("POSITION", accessor("VEC3", new Float32Array(SQUARE)))
    .setAttribute("TEXCOORD_0", accessor("VEC2", Float32Array.of(0, 0, 1, 0, 0, 1, 1, 1)))
    .setIndices(accessor("SCALAR", Uint16Array.of(0, 1, 2, 2, 1, 3)))
    .setMaterial(document.createMaterial().setBaseColorTexture(texture).setMetallicFactor(0));
  const mesh = document.createMesh().addPrimitive(primitive);
  document.createScene().addChild(document.createNode().setMesh(mesh));
  document.createExtension<Extension>(compression).setRequired(true);
  await MeshoptEncoder.ready;
  return await new WebIO().registerExtensions(ALL_EXTENSIONS).registerDependencies({
    "draco3d.encoder": await draco.createEncoderModule(),
    "meshopt.encoder": MeshoptEncoder,
  }).writeBinary(document);
}
