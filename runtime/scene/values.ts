/** The kinds of value in a scene file. Each message completes a sentence that opens with a key. */
import * as v from "valibot";
import type { Vec3 } from "../../bundle/vector.ts";
import { suggest } from "./suggest.ts";

type Table = Record<string, unknown>;

export const isTable = (x: unknown): x is Table =>
  typeof x === "object" && !!x && !Array.isArray(x);
/** Finite even in the GPU's single precision. */
export const isNumber = (x: unknown): x is number =>
  typeof x === "number" && isFinite(Math.fround(x));
export const isPositive = (x: unknown) => isNumber(x) && Math.fround(x) > 0;
export const isNonZero = (x: unknown) => isNumber(x) && Math.fround(x) !== 0;
export const isCount = (x: unknown) => Number.isInteger(x) && isPositive(x);
export const isTuple = (
  x: unknown,
  length: number,
  test: (item: unknown) => boolean,
): x is number[] => Array.isArray(x) && x.length === length && x.every(test);

export function value<T>(expected: string, test: (input: unknown) => boolean) {
  return v.custom<T>(test, ({ input }) => {
    const given = typeof input === "number" ? String(input) : JSON.stringify(input);
    return `must be ${expected}, not ${given.length > 40 ? `${given.slice(0, 40)}...` : given}`;
  });
}

export function choice<const T extends string>(...names: T[]) {
  return value<T>(names.map((name) => `"${name}"`).join(" or "), (x) => names.includes(x as T));
}

export const table = value<Table>("an object in { }", isTable);

/** Unknown keys are reported before missing ones, because a typing slip causes both. */
export function knownKeys(keys: string[]) {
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

export function object<const Entries extends v.ObjectEntries>(entries: Entries) {
  return v.pipe(table, knownKeys(Object.keys(entries)), v.object(entries, "is missing"));
}

export function list<Item extends v.GenericSchema>(item: Item) {
  return v.pipe(v.array(item, "must be a list in [ ]"), v.nonEmpty("is an empty list"));
}

export const text = value<string>("text in quotes", (x) => typeof x === "string" && x !== "");
export const number = value<number>("a number", isNumber);
export const flag = value<boolean>("true or false", (x) => typeof x === "boolean");
export const point = value<Vec3>("three numbers [x, y, z]", (x) => isTuple(x, 3, isNumber));

/** An object whose `target` must differ from its `position`. */
export function facesSomewhere<Aimed extends Record<"position" | "target", Vec3>>(
  schema: v.GenericSchema<unknown, Aimed>,
  what: string,
): v.GenericSchema<unknown, Aimed> {
  const differ = v.check(
    ({ position, target }: Aimed) => position.some((x, axis) => isNonZero(x - target[axis])),
    `is the same as the position, so the ${what} faces nowhere`,
  );
  return v.pipe(schema, v.forward(differ, ["target"] as never));
}
