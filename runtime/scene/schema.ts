/** The shape of a scene file. Each message completes a sentence that opens with the key's path. */
import * as v from "valibot";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Instance } from "../instance.ts";
import type { AssetDescription } from "./description.ts";
import { suggest } from "./suggest.ts";

type Table = Record<string, unknown>;

const isTable = (x: unknown): x is Table => typeof x === "object" && !!x && !Array.isArray(x);
/** Finite even in the GPU's single precision. */
const isNumber = (x: unknown): x is number => typeof x === "number" && isFinite(Math.fround(x));
const isPositive = (x: unknown) => isNumber(x) && Math.fround(x) > 0;
const isNonZero = (x: unknown) => isNumber(x) && Math.fround(x) !== 0;
const isCount = (x: unknown) => Number.isInteger(x) && isPositive(x);
const isTuple = (x: unknown, length: number, test: (item: unknown) => boolean): x is number[] =>
  Array.isArray(x) && x.length === length && x.every(test);

function value<T>(expected: string, test: (input: unknown) => boolean) {
  return v.custom<T>(test, ({ input }) => {
    const given = typeof input === "number" ? String(input) : JSON.stringify(input);
    return `must be ${expected}, not ${given.length > 40 ? `${given.slice(0, 40)}...` : given}`;
  });
}

function choice<const T extends string>(...names: T[]) {
  return value<T>(names.map((name) => `"${name}"`).join(" or "), (x) => names.includes(x as T));
}

const table = value<Table>("an object in { }", isTable);

/** Unknown keys are reported before missing ones, because a typing slip causes both. */
function knownKeys(keys: string[]) {
  return v.rawCheck<Table>(({ dataset, addIssue }) => {
    if (!dataset.typed) return;
    const input = dataset.value;
    const key = Object.keys(input).find((key) => !keys.includes(key));
    if (key === undefined) return;
    addIssue({
      message: `is not a known key; ${suggest(key, keys)}`,
      path: [{ type: "object", origin: "key", input, key, value: input[key] }],
    });
  });
}

function object<const Entries extends v.ObjectEntries>(entries: Entries) {
  return v.pipe(table, knownKeys(Object.keys(entries)), v.object(entries, "is missing"));
}

function list<Item extends v.GenericSchema>(item: Item) {
  return v.pipe(v.array(item, "must be a list in [ ]"), v.nonEmpty("is an empty list"));
}

const text = value<string>("text in quotes", (x) => typeof x === "string" && x !== "");
const number = value<number>("a number", isNumber);
const seed = value<number>("a whole number (a seed)", Number.isSafeInteger);
const point = value<Vec3>("three numbers [x, y, z]", (x) => isTuple(x, 3, isNumber));

const bake = v.optional(object({
  patches: v.optional(value<number>("a whole number above 0", isCount)),
  layout: v.optional(choice("default", "paper")),
  quality: v.optional(choice("draft", "standard", "best")),
  simplifier: v.optional(choice("uniform", "slide", "qem", "ltm", "voluv", "full")),
  refit: v.optional(value<boolean>("true or false", (x) => typeof x === "boolean")),
}));

const fileKeys = {
  source: text,
  displacement: v.optional(text),
  height: v.optional(number),
  color: v.optional(text),
  bake,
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
};

const generatorKeys = { generator: text, seed: v.optional(seed), bake };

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

const camera = v.pipe(
  object({
    position: point,
    target: point,
    fov: v.optional(
      value<number>("degrees above 0 and below 180", (x) => isPositive(x) && Number(x) < 180),
    ),
  }),
  v.forward(
    v.check(
      ({ position, target }) => position.some((x, axis) => isNonZero(x - target[axis])),
      "is the same as the position, so the camera faces nowhere",
    ),
    ["target"],
  ),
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
  tolerance: v.optional(value<number>("a number of pixels above 0", isPositive)),
});
