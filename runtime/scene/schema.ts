/** The shape of a scene file. */
import * as v from "valibot";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Instance } from "../instance.ts";
import { MAX_WEIGHT } from "../weights.ts";
import type { AssetDescription } from "./description.ts";
import { environmentSchema, lightsSchema } from "./light_schema.ts";
import {
  choice,
  facesSomewhere,
  flag,
  isCount,
  isNonZero,
  isNumber,
  isPositive,
  isTable,
  isTuple,
  knownKeys,
  list,
  number,
  object,
  point,
  table,
  text,
  value,
} from "./values.ts";

const seed = value<number>("a whole number (a seed)", Number.isSafeInteger);

const bake = v.optional(object({
  patches: v.optional(value<number>("a whole number above 0", isCount)),
  layout: v.optional(choice("default", "paper")),
  quality: v.optional(choice("draft", "standard", "best")),
  simplifier: v.optional(choice("uniform", "slide", "qem", "ltm", "voluv", "full")),
  refit: v.optional(flag),
}));

const maxWeight = v.optional(
  value<number>(
    `a number from 1 to ${MAX_WEIGHT}`,
    (x) => isNumber(x) && x >= 1 && x <= MAX_WEIGHT,
  ),
);

const fileKeys = {
  source: text,
  displacement: v.optional(text),
  height: v.optional(number),
  color: v.optional(text),
  bake,
  maxWeight,
};

const heightmapKeys = {
  heightmap: text,
  encoding: v.optional(choice("gray", "terrain-rgb")),
  size: v.optional(
    value<[number, number]>("two numbers above 0 [x, z]", (x) => isTuple(x, 2, isPositive)),
  ),
  height: v.optional(number),
  color: v.optional(text),
  bake,
  maxWeight,
};

const generatorKeys = { generator: text, seed: v.optional(seed), bake, maxWeight };

/** Each kind of asset, under the key that marks it. */
const ASSET_KINDS = Object.entries({
  source: object(fileKeys),
  heightmap: object(heightmapKeys),
  generator: object(generatorKeys),
});

/** One entry of `assets`. */
export const assetSchema: v.GenericSchema<unknown, AssetDescription> = v.lazy((input) => {
  const kinds = ASSET_KINDS.filter(([mark]) => isTable(input) && mark in input);
  if (kinds.length === 1) return kinds[0][1];
  return v.pipe(
    table,
    knownKeys(Object.keys({ ...fileKeys, ...heightmapKeys, ...generatorKeys })),
    v.custom<never>(() => false, 'needs exactly one of "source", "heightmap" and "generator"'),
  );
});

const camera = facesSomewhere(
  object({
    position: point,
    target: point,
    fov: v.optional(
      value<number>("degrees above 0 and below 180", (x) => isPositive(x) && Number(x) < 180),
    ),
  }),
  "camera",
);

const placement = object({
  asset: text,
  position: v.optional(point),
  rotation: v.optional(value<Instance["rotation"]>(
    "a quaternion [x, y, z, w] that is not all 0",
    (x) => isTuple(x, 4, isNumber) && x.some(isNonZero),
  )),
  scale: v.optional(value<number | Vec3>(
    "a number or [x, y, z], none of them 0",
    (x) => isNonZero(x) || isTuple(x, 3, isNonZero),
  )),
  grid: v.optional(value<[number, number]>(
    "two whole numbers above 0 [columns, rows]",
    (x) => isTuple(x, 2, isCount),
  )),
  spacing: v.optional(value<number | [number, number]>(
    "a number or [x, z]",
    (x) => isNumber(x) || isTuple(x, 2, isNumber),
  )),
  randomRotation: v.optional(seed),
  randomYaw: v.optional(seed),
});

/** A whole file. Assets are read one by one, as `v.record` drops names such as `constructor`. */
export const sceneSchema = object({
  assets: v.pipe(table, v.check((assets) => Object.keys(assets).length > 0, "is empty")),
  instances: v.optional(list(placement)),
  camera: v.optional(camera),
  cameraPath: v.optional(list(camera)),
  viewpoints: v.optional(list(camera)),
  lights: v.optional(lightsSchema),
  environment: v.optional(environmentSchema),
  tolerance: v.optional(value<number>("a number of pixels above 0", isPositive)),
});
