/** Kinds of flag, and the parser that reads a command line with them. */
import { parseArgs } from "node:util";
import { suggest } from "../runtime/scene/suggest.ts";
import { UsageError } from "./usage_error.ts";

/** A flag that takes a value. */
export interface ValueFlag<T> {
  help: string;
  /** Stands for the value in help. */
  placeholder: string;
  /** Completes "--flag must be ...". */
  expected: string;
  /** Undefined for text that is not as expected. */
  parse(text: string): T | undefined;
}

/** A flag that is either there or not. */
export interface Switch {
  help: string;
}

/** Flags by name, without the dashes. */
export type Flags = Record<string, Switch | ValueFlag<unknown>>;

/** What a command line gave for some flags. */
export type Values<F extends Flags> = {
  [Name in keyof F]?: F[Name] extends ValueFlag<infer T> ? T : true;
};

/** A flag with no value. */
export function toggle(help: string): Switch {
  return { help };
}

/** Any text but none. */
export function text(placeholder: string, help: string): ValueFlag<string> {
  return { help, placeholder, expected: "a name", parse: (given) => given || undefined };
}

/** One of some names. */
export function choice<T extends string>(names: readonly T[], help: string): ValueFlag<T> {
  const expected = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(names);
  const parse = (given: string) => names.find((name) => name === given);
  return { help, placeholder: names.join("|"), expected, parse };
}

/** The numbers that a flag takes. */
export interface Range {
  expected: string;
  has(value: number): boolean;
}

/** Any number that is finite in single precision. */
export const ANY: Range = { expected: "a number", has: (x) => Number.isFinite(Math.fround(x)) };
/** Any such number above 0. */
export const POSITIVE: Range = {
  expected: "a number above 0",
  has: (x) => ANY.has(x) && Math.fround(x) > 0,
};
/** Any whole number. */
export const WHOLE: Range = { expected: "a whole number", has: Number.isSafeInteger };
/** 0 lets the system choose. */
export const PORT: Range = {
  expected: "a whole number from 0 to 65535",
  has: (x) => x === 0 || upTo(65535).has(x),
};

/** The whole numbers from 1 to `most`. */
export function upTo(most: number): Range {
  const has = (x: number) => Number.isInteger(x) && x >= 1 && x <= most;
  return { expected: `a whole number from 1 to ${most}`, has };
}

/** A decimal number within a range. */
export function number(placeholder: string, range: Range, help: string): ValueFlag<number> {
  return { help, placeholder, expected: range.expected, parse: (given) => within(range, given) };
}

/** One number within a range, or several with commas between them. */
export function numbers(placeholder: string, range: Range, help: string): ValueFlag<number[]> {
  const parse = (given: string): number[] | undefined => {
    const parts = given.split(",").map((part) => within(range, part.trim()));
    return parts.every((part) => part !== undefined) ? parts : undefined;
  };
  return {
    help,
    placeholder,
    expected: `${range.expected}, or several with commas between`,
    parse,
  };
}

/** Two numbers with an x between them. */
export function pair(placeholder: string, range: Range, help: string): ValueFlag<[number, number]> {
  const parse = (given: string): [number, number] | undefined => {
    const parts = given.split(/[x×]/i).map((part) => within(range, part));
    const [first, second] = parts;
    if (parts.length === 2 && first !== undefined && second !== undefined) return [first, second];
  };
  return { help, placeholder, expected: `${placeholder}, each ${range.expected}`, parse };
}

/** `Number` alone would take blanks for 0, and read hexadecimal. */
function within(range: Range, given: string): number | undefined {
  const isDecimal = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(given);
  return isDecimal && range.has(Number(given)) ? Number(given) : undefined;
}

/** Splits a command line. Of a flag given twice the last counts. */
export function parseFlags<F extends Flags>(
  args: string[],
  flags: F,
): { operands: string[]; values: Values<F> } {
  const options = Object.fromEntries(
    Object.entries(flags).map(([name, flag]) => [
      name,
      { type: "parse" in flag ? "string" as const : "boolean" as const },
    ]),
  );
  // Not strict, so that the messages are ours and a value may be a negative number.
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const values: Record<string, unknown> = {};
  for (const token of tokens.filter((token) => token.kind === "option")) {
    const { name, rawName, value, inlineValue, index } = token;
    if (!Object.hasOwn(flags, name)) {
      const typed = args[index].split("=")[0];
      const known = Object.keys(flags).map((name) => `--${name}`);
      throw new UsageError(`There is no flag ${typed}; ${suggest(typed, known)}`);
    }
    const isNextFlag = !inlineValue && value?.startsWith("--");
    values[name] = valueOf(rawName, flags[name], isNextFlag ? undefined : value);
  }
  return { operands: positionals, values: values as Values<F> };
}

function valueOf(name: string, flag: Flags[string], given: string | undefined): unknown {
  if (!("parse" in flag)) {
    if (given !== undefined) throw new UsageError(`${name} takes no value`);
    return true;
  }
  if (given === undefined) throw new UsageError(`${name} needs a value: ${flag.placeholder}`);
  const value = flag.parse(given);
  if (value === undefined) throw new UsageError(`${name} must be ${flag.expected}, not "${given}"`);
  return value;
}
