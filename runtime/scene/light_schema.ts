/** The keys of a scene file that light it. */
import * as v from "valibot";
import { srgbToLinear } from "../../bundle/srgb.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import { DEFAULT_RIG, type Light, MAX_LIGHTS, MAX_SPOT_ANGLE } from "../light/rig.ts";
import type { EnvironmentDescription } from "./description.ts";
import {
  choice,
  facesSomewhere,
  flag,
  isNonZero,
  isNumber,
  isPositive,
  isTable,
  isTuple,
  knownKeys,
  number,
  object,
  point,
  table,
  text,
  value,
} from "./values.ts";

const isAmount = (x: unknown) => isNumber(x) && x >= 0;
const amount = value<number>("a number from 0 up", isAmount);

const color = v.pipe(
  value<string | Vec3>(
    'linear [red, green, blue] from 0 up, or sRGB as "#rrggbb"',
    (x) => isTuple(x, 3, isAmount) || typeof x === "string" && /^#[0-9a-f]{6}$/i.test(x),
  ),
  v.transform((given) =>
    typeof given === "string"
      ? given.match(/\w\w/g)!.map((digits) => srgbToLinear(parseInt(digits, 16) / 255)) as Vec3
      : given
  ),
);

const anyLightKeys = {
  color: v.optional(color, [1, 1, 1]),
  intensity: v.optional(amount, 1),
  shadows: v.optional(flag, true),
};

const directionalKeys = {
  type: choice("directional"),
  direction: value<Vec3>(
    "three numbers [x, y, z] that are not all 0",
    (x) => isTuple(x, 3, isNumber) && x.some(isNonZero),
  ),
  ...anyLightKeys,
};

const spotKeys = {
  type: choice("spot"),
  position: point,
  target: point,
  angle: v.optional(
    value<number>(
      `degrees above 0, up to ${MAX_SPOT_ANGLE}`,
      (x) => isPositive(x) && Number(x) <= MAX_SPOT_ANGLE,
    ),
    30,
  ),
  softness: v.optional(
    value<number>("a number from 0 to 1", (x) => isAmount(x) && Number(x) <= 1),
    0.3,
  ),
  ...anyLightKeys,
};

const light = v.pipe(
  v.lazy((input) => {
    const type = isTable(input) && input.type;
    if (type === "directional") return object(directionalKeys);
    if (type === "spot") return facesSomewhere(object(spotKeys), "light");
    const keys = Object.keys({ ...directionalKeys, ...spotKeys });
    const typed = v.object({ type: choice("directional", "spot") }, "is missing");
    return v.pipe(table, knownKeys(keys), typed) as never;
  }),
  v.transform(({ intensity, color, ...rest }): Light => (
    { ...rest, color: color.map((channel) => channel * intensity) as Vec3 }
  )),
);

/** The value of `lights`. It may be empty. */
export const lightsSchema: v.GenericSchema<unknown, Light[]> = v.pipe(
  v.array(light, "must be a list in [ ]"),
  v.maxLength(
    MAX_LIGHTS,
    ({ received }) => `has ${received} lights, and the limit is ${MAX_LIGHTS}`,
  ),
);

const { environment: plain } = DEFAULT_RIG;

/** The value of `environment`. A path stands for an object with that picture. */
export const environmentSchema: v.GenericSchema<unknown, EnvironmentDescription> = v.pipe(
  v.unknown(),
  v.transform((given) => typeof given === "string" ? { picture: given } : given),
  object({
    picture: v.optional(text),
    intensity: v.optional(amount, plain.intensity),
    rotation: v.optional(number, plain.rotation),
    background: v.optional(flag, plain.background),
  }),
);
