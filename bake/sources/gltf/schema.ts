// The shape of those parts of a glTF's JSON that we read. Whatever else it holds is let through.

import * as v from "valibot";
import { cannotRead } from "../../../bundle/input_error.ts";

const isNumber = (x: unknown): boolean => typeof x === "number" && Number.isFinite(Math.fround(x));
const isWhole = (x: unknown): boolean => Number.isSafeInteger(x) && x as number >= 0;

const whole = v.custom(isWhole, "a whole number");
const number = v.custom(isNumber, "a number");
const text = v.string("text");
const numbers = (length: number): v.GenericSchema =>
  v.custom((x) => Array.isArray(x) && x.length >= length && x.every(isNumber), `${length} numbers`);
const oneOf = (...values: (string | number)[]): v.GenericSchema =>
  v.picklist(values, `one of ${values.join(", ")}`);
const list = (item: v.GenericSchema): v.GenericSchema => v.array(item, "a list");

type Fields = Record<string, v.GenericSchema>;

function object(required: Fields, optional: Fields = {}): v.GenericSchema {
  const rest = Object.entries(optional).map(([key, schema]) => [key, v.optional(schema)]);
  return v.object({ ...required, ...Object.fromEntries(rest) }, "an object");
}

const accessorsByName = v.record(text, whole, "an object");
const componentType = oneOf(5120, 5121, 5122, 5123, 5125, 5126, 5130, 5131);
const meshopt = object(
  { buffer: whole, byteLength: whole, byteStride: whole, count: whole },
  { byteOffset: whole },
);

const textureInfo = object({ index: whole }, {
  texCoord: whole,
  scale: number,
  strength: number,
  extensions: object({}, {
    KHR_texture_transform: object({}, {
      offset: numbers(2),
      scale: numbers(2),
      rotation: number,
      texCoord: whole,
    }),
  }),
});

const material = object({}, {
  pbrMetallicRoughness: object({}, {
    baseColorFactor: numbers(3),
    baseColorTexture: textureInfo,
    metallicFactor: number,
    roughnessFactor: number,
    metallicRoughnessTexture: textureInfo,
  }),
  normalTexture: textureInfo,
  occlusionTexture: textureInfo,
  emissiveFactor: numbers(3),
  emissiveTexture: textureInfo,
  alphaCutoff: number,
  extensions: object({}, {
    KHR_materials_emissive_strength: object({}, { emissiveStrength: number }),
    KHR_materials_pbrSpecularGlossiness: object({}, {
      diffuseFactor: numbers(3),
      diffuseTexture: textureInfo,
      glossinessFactor: number,
      specularGlossinessTexture: textureInfo,
    }),
  }),
});

const accessor = object({
  count: whole,
  componentType,
  type: oneOf("SCALAR", "VEC2", "VEC3", "VEC4", "MAT2", "MAT3", "MAT4"),
}, {
  bufferView: whole,
  byteOffset: whole,
  sparse: object({
    count: whole,
    indices: object({ bufferView: whole, componentType }, { byteOffset: whole }),
    values: object({ bufferView: whole }, { byteOffset: whole }),
  }),
});

const primitive = object({ attributes: accessorsByName }, {
  indices: whole,
  material: whole,
  mode: oneOf(0, 1, 2, 3, 4, 5, 6),
  targets: list(accessorsByName),
});

const node = object({}, {
  children: list(whole),
  mesh: whole,
  skin: whole,
  matrix: numbers(16),
  translation: numbers(3),
  rotation: numbers(4),
  scale: numbers(3),
  weights: list(number),
  extensions: object({}, { EXT_mesh_gpu_instancing: object({ attributes: accessorsByName }) }),
});

const GLTF = object({}, {
  extensionsUsed: list(text),
  extensionsRequired: list(text),
  buffers: list(object({}, { uri: text })),
  bufferViews: list(object({ buffer: whole, byteLength: whole }, {
    byteOffset: whole,
    byteStride: whole,
    extensions: object({}, { EXT_meshopt_compression: meshopt, KHR_meshopt_compression: meshopt }),
  })),
  accessors: list(accessor),
  images: list(object({}, { uri: text, bufferView: whole })),
  samplers: list(object({})),
  textures: list(object({}, { source: whole, sampler: whole })),
  materials: list(material),
  meshes: list(object({}, { primitives: list(primitive), weights: list(number) })),
  skins: list(object({ joints: list(whole) }, { inverseBindMatrices: whole })),
  nodes: list(node),
  scenes: list(object({}, { nodes: list(whole) })),
  scene: whole,
});

/** Refuses JSON in which a value that we need is missing or of the wrong kind. */
export function checkSchema(json: unknown, path: string): void {
  const [issue] = v.safeParse(GLTF, json, { abortEarly: true }).issues ?? [];
  if (!issue) return;
  const place = issue.path!.map(({ key }) => typeof key === "number" ? `[${key}]` : `.${key}`);
  const complaint = issue.input === undefined
    ? "is missing"
    : `must be ${issue.message}, not ${JSON.stringify(issue.input).slice(0, 60)}`;
  throw cannotRead(path, `${place.join("").slice(1)} ${complaint}`);
}
