/** A mesh's materials as the objects of assembly/mesh.ts. */
import { CODINGS } from "../../bundle/map_coding.ts";
import type { Kernel, Pointer } from "../kernel/kernel.ts";
import {
  type Mesh,
  NO_TRANSFORM,
  type Texture,
  TEXTURE_ENCODINGS,
  TEXTURE_SLOTS,
  type Wrap,
} from "../mesh.ts";
import { withDefaults } from "./look.ts";

/** The part of the kernel that makes them. assembly/main.ts names the numbers. */
export interface MaterialExports {
  createCoding(values: Pointer, bytesByRoot: Pointer): Pointer;
  createTexture(
    texels: Pointer,
    width: number,
    height: number,
    wrapU: number,
    wrapV: number,
    isPixelated: boolean,
    coding: Pointer,
  ): Pointer;
  createBinding(texture: Pointer, usesSecondUvs: boolean, transform: Pointer): Pointer;
  createMaterial(factors: Pointer, bindings: Pointer): Pointer;
}

/** No object. */
export const NULL: Pointer = 0;
const WRAPS: Wrap[] = ["repeat", "clamp-to-edge", "mirror-repeat"];
const ROOT_STEPS = 1 << 13;

const bytesByRoot = new Map<string, Uint8Array>();

/** The kernel encodes 0..1, by its square root. A normal's -1..1 is moved there first. */
export function putCoding(kernel: Kernel<MaterialExports>, name: keyof typeof CODINGS): Pointer {
  const { values, toByte } = CODINGS[name];
  if (!bytesByRoot.has(name)) {
    const units = Float64Array.from({ length: ROOT_STEPS + 1 }, (_, i) => (i / ROOT_STEPS) ** 2);
    bytesByRoot.set(name, Uint8Array.from(units, (x) => toByte(name === "normal" ? 2 * x - 1 : x)));
  }
  return kernel.exports.createCoding(kernel.put(values), kernel.put(bytesByRoot.get(name)!));
}

/** Pictures are large, so each is copied and filtered once however many materials show it. */
export function putMaterials(
  kernel: Kernel<MaterialExports>,
  { materials, uvs }: Mesh,
  emissionScale: number,
): Pointer {
  const { createBinding, createMaterial, createTexture } = kernel.exports;
  const codings = { srgb: putCoding(kernel, "srgb"), linear: putCoding(kernel, "linear") };
  const pixels = new Map<Uint8Array, Pointer>(), textures = new Map<string, Pointer>();
  const putBinding = (texture: Texture, coding: Pointer): Pointer => {
    const { image: { data, width, height }, wrapU, wrapV, isPixelated = false } = texture;
    if (!pixels.has(data)) pixels.set(data, kernel.put(data));
    const [u, v] = [WRAPS.indexOf(wrapU), WRAPS.indexOf(wrapV)];
    const fields = [pixels.get(data)!, width, height, u, v, isPixelated, coding] as const;
    if (!textures.has(`${fields}`)) textures.set(`${fields}`, createTexture(...fields));
    const transform = kernel.put(Float32Array.from(texture.transform ?? NO_TRANSFORM));
    return createBinding(textures.get(`${fields}`)!, texture.usesSecondUvs ?? false, transform);
  };

  return kernel.put(Uint32Array.from(materials.map(withDefaults), (material) => {
    const bindings = Uint32Array.from(TEXTURE_SLOTS, (slot) => {
      const texture = uvs && material[slot];
      return texture ? putBinding(texture, codings[TEXTURE_ENCODINGS[slot]]) : NULL;
    });
    const { color, emission, roughness, metalness, doubleSided = true, isUnlit } = material;
    const factors = Float32Array.from([
      [...color, 0],
      [roughness, metalness, Number(doubleSided), Number(isUnlit)],
      [...emission.map((value) => value / emissionScale), 0],
      [material.normalScale, material.occlusionStrength, material.cutoff, 0],
    ].flat());
    return createMaterial(kernel.put(factors), kernel.put(bindings));
  }));
}
