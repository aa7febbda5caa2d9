import { type Files, RED_PNG } from "./fixtures.ts";

export const SQUARE = [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0];
const SLANTED_NORMALS = Array(4).fill([0.6, 0, 0.8]).flat();
const UVS = [0, 0, 1, 0, 0, 1, 1, 1];

/** A unit square as a strip, with some of its JSON replaced. */
export function square(json: object = {}, primitive: object = {}, positions = SQUARE): Files {
  const accessor = (byteOffset: number, type: string) => (
    { bufferView: 0, byteOffset, type, count: 4, componentType: 5126 }
  );
  const attributes = { POSITION: 0, NORMAL: 1, TEXCOORD_1: 2 };
  return {
    "a.gltf": JSON.stringify({
      asset: { version: "2.0" },
      buffers: [{ uri: "a%20b.bin", byteLength: 128 }],
      bufferViews: [{ buffer: 0, byteLength: 128 }],
      accessors: [accessor(0, "VEC3"), accessor(48, "VEC3"), accessor(96, "VEC2")],
      meshes: [{ primitives: [{ attributes, mode: 5, ...primitive }] }],
      nodes: [{ mesh: 0 }],
      scenes: [{ nodes: [0] }],
      ...json,
    }),
    "a b.bin": new Uint8Array(new Float32Array([...positions, ...SLANTED_NORMALS, ...UVS]).buffer),
    "red.png": RED_PNG,
  };
}
