/**
 * What selection knows of one level of one patch, in 13 bytes. Every figure is rounded to the safe
 * side, and holds however the level's sides are stitched.
 */
import { within } from "./byte_stream.ts";
import { Series, Trend } from "./entropy/numbers.ts";
import { type Coder, evenOdds, RangeReader, RangeWriter } from "./entropy/range_coder.ts";

/** Where each field starts in a record. */
export const COEFFICIENT = {
  /** The longest difference vector, m: two bytes, read by `isotropicError`. */
  isotropic: 0,
  /** xx, yy, zz, xy, xz, yz of the form A: the error along d is at most m·√(dᵀAd). */
  form: 2,
  /** The farthest that the source lies from the level, in 255ths of m. */
  hausdorff: 8,
  /** The axis of the cone of normals: a packed direction. */
  coneAxis: 9,
  /** The sine of the cone's half-angle, in 255ths: with no side stitched, then with any. */
  coneSines: 11,
} as const;
/** The size of a record. */
export const COEFFICIENT_BYTES = 13;

/** A's entries count in this step. The diagonal is unsigned; the rest has `FORM_ZERO` added. */
export const FORM_STEP = 1 / 128;
/** The byte that stands for zero off the diagonal. */
export const FORM_ZERO = 128;

/** The form and the Hausdorff distance that hold for any error: m, whichever way it is seen. */
export const ROUND_ERROR: number[] = [128, 128, 128, FORM_ZERO, FORM_ZERO, FORM_ZERO, 255];
/** The axis and the sines of a cone that is no use for culling. */
export const OPEN_CONE: number[] = [0, 0, 255, 255];

const CODES_PER_DOUBLING = 64;
const LEAST_ERROR = 1 / 64;
/** How many records a guess follows. */
const MEMORY = 32;

/** The least code whose error is at least `error` grid steps. */
export function isotropicCode(error: number): number {
  return Math.ceil(CODES_PER_DOUBLING * Math.log2(Math.max(error / LEAST_ERROR, 1)));
}

/** The error that a code stands for, in grid steps. */
export function isotropicError(code: number): number {
  return LEAST_ERROR * 2 ** (code / CODES_PER_DOUBLING);
}

/** The bytes of a coefficients page. */
export function encodeCoefficients(records: Uint8Array[]): Uint8Array {
  const writer = new RangeWriter(), coder = new RecordCoder(writer);
  for (const record of records) coder.code(record);
  return writer.finish();
}

/** The records of a page that holds `count`. */
export function decodeCoefficients(bytes: Uint8Array, count: number): Uint8Array[] {
  const reader = new RangeReader(bytes), coder = new RecordCoder(reader);
  const records = Array.from(
    { length: count },
    () => coder.code(new Uint8Array(COEFFICIENT_BYTES)),
  );
  reader.finish();
  return records;
}

/** Guesses each field from the same field of the latest records. */
class RecordCoder {
  readonly #odds = evenOdds(2);
  readonly #fields: { series: Series; trend: Trend }[];

  constructor(private readonly coder: Coder) {
    this.#fields = Array.from({ length: COEFFICIENT_BYTES }, () => ({
      series: new Series(coder),
      trend: new Trend(MEMORY),
    }));
  }

  code(record: Uint8Array): Uint8Array {
    const { isotropic, form, coneAxis, coneSines } = COEFFICIENT;
    const isRound = this.#codeWhether(0, record, form, ROUND_ERROR);
    // Source levels are the round ones, and have far less error than the others in their page.
    const code = this.#codeField(Number(isRound), record[isotropic] | record[isotropic + 1] << 8);
    record[isotropic] = within(code, 0, 65535, "the code of an error");
    record[isotropic + 1] = code >> 8;
    if (!isRound) { for (let at = form; at < coneAxis; at++) this.#codeByte(record, at); }
    if (!this.#codeWhether(1, record, coneAxis, OPEN_CONE)) {
      for (let at = coneAxis; at <= coneSines; at++) this.#codeByte(record, at);
      this.#codeByte(record, coneSines + 1, record[coneSines]);
    }
    return record;
  }

  /** Whether a record has the `usual` bytes at `first`. If so, it is given them. */
  #codeWhether(context: number, record: Uint8Array, first: number, usual: number[]): boolean {
    const isUsual = usual.every((byte, i) => record[first + i] === byte);
    if (!this.coder.bit(this.#odds, context, isUsual)) return false;
    record.set(usual, first);
    return true;
  }

  #codeByte(record: Uint8Array, at: number, offset = 0): void {
    record[at] = within(this.#codeField(at, record[at], offset), 0, 255, "a coefficient");
  }

  #codeField(field: number, value: number, offset = 0): number {
    const { series, trend } = this.#fields[field];
    value = series.code(value, offset + trend.mean);
    trend.add(value - offset);
    return value;
  }
}
