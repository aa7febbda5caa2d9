/** The A and M of Lambert, Bénard and Guennebaud 2018, section 4.2, for single levels of patches. */
import { measureInTurn, type PatchesToMeasure } from "../../bake/metric/measure_patches.ts";
import { Meter } from "../../bake/metric/meter.ts";
import { COEFFICIENT, FORM_STEP, FORM_ZERO, isotropicError } from "../../bundle/coefficients.ts";
import { type Form, formAlong } from "./form.ts";
import { ellipsoidErrorOf, leastEllipsoid } from "./least_ellipsoid.ts";

/** How far a bound is above the error over all directions, as a share of the largest error. */
export interface Overestimate {
  /** The paper's A. */
  mean: number;
  /** The paper's M. */
  max: number;
}

/** How close three bounds are. */
export interface FitQuality {
  /** The stored form, read as selection reads it. */
  form: Overestimate;
  /** The longest difference vector. */
  isotropic: Overestimate;
  /** The ellipsoid of least volume round the difference vectors. */
  ellipsoid: Overestimate;
}

const DIRECTION_COUNT = 2000;
/** A Fibonacci spiral over a hemisphere. It winds round x, and the fitter's round z. */
const DIRECTIONS = new Float32Array(3 * DIRECTION_COUNT).map((_, at) => {
  const i = Math.floor(at / 3), x = (i + 0.5) / DIRECTION_COUNT;
  const angle = i * Math.PI * (3 - Math.sqrt(5)), radius = Math.sqrt(1 - x * x);
  return [x, radius * Math.cos(angle), radius * Math.sin(angle)][at % 3];
});

/**
 * A task for the pool: for each level of each patch, the quality of its `stored` coefficients. A
 * level with less error than can be stored has nothing to take shares of, and gets none.
 */
export async function overestimates(
  task: PatchesToMeasure & { stored: Uint8Array[][] },
): Promise<(FitQuality | undefined)[][]> {
  const meter = await Meter.load();
  return task.patches.map((patch, i) => {
    const levels = new Array<FitQuality | undefined>(patch.levels.length);
    for (const [index, { max }] of measureInTurn(meter, task, patch)) {
      if (max < isotropicError(0)) continue;
      levels[index] = qualityOf(meter.hull(), storedForm(task.stored[i][index], max));
    }
    return levels;
  });
}

/** A record's bounds, in units of the largest error. */
function storedForm(record: Uint8Array, largest: number): { form: Form; cap: number } {
  const code = record[COEFFICIENT.isotropic] | record[COEFFICIENT.isotropic + 1] << 8;
  const cap = isotropicError(code) / largest;
  const entry = (_: unknown, k: number): number =>
    (record[COEFFICIENT.form + k] - (k < 3 ? 0 : FORM_ZERO)) * FORM_STEP * cap * cap;
  return { form: Array.from({ length: 6 }, entry) as Form, cap };
}

function qualityOf(hull: Float32Array, { form, cap }: { form: Form; cap: number }): FitQuality {
  const vectors = longestFirst(hull), errors = errorsOf(vectors);
  const ellipsoidError = ellipsoidErrorOf(leastEllipsoid(vectors));
  const stored = { mean: 0, max: 0 }, isotropic = { ...stored }, ellipsoid = { ...stored };
  for (let i = 0; i < DIRECTION_COUNT; i++) {
    tally(stored, Math.min(Math.sqrt(formAlong(form, DIRECTIONS, 3 * i)), cap) - errors[i]);
    tally(isotropic, 1 - errors[i]);
    tally(ellipsoid, ellipsoidError(DIRECTIONS, 3 * i) - errors[i]);
  }
  return { form: stored, isotropic, ellipsoid };
}

function tally(overestimate: Overestimate, excess: number): void {
  overestimate.mean += excess / DIRECTION_COUNT;
  if (excess > overestimate.max) overestimate.max = excess;
}

/** Sorted, and scaled so that the longest is 1 long. */
function longestFirst(xyz: Float32Array): Float32Array {
  const lengths: number[] = [];
  for (let at = 0; at < xyz.length; at += 3) {
    lengths.push(Math.sqrt(xyz[at] ** 2 + xyz[at + 1] ** 2 + xyz[at + 2] ** 2));
  }
  const order = lengths.map((_, i) => i).sort((a, b) => lengths[b] - lengths[a]);
  const sorted = new Float32Array(xyz.length);
  order.forEach((from, to) => {
    for (let axis = 0; axis < 3; axis++) {
      sorted[3 * to + axis] = xyz[3 * from + axis] / lengths[order[0]];
    }
  });
  return sorted;
}

/** E in each direction. Once a vector is shorter than that, so are all after it. */
function errorsOf(vectors: Float32Array): Float64Array {
  const errors = new Float64Array(DIRECTION_COUNT);
  for (let i = 0; i < DIRECTION_COUNT; i++) {
    const dx = DIRECTIONS[3 * i], dy = DIRECTIONS[3 * i + 1], dz = DIRECTIONS[3 * i + 2];
    let most = 0;
    for (let at = 0; at < vectors.length; at += 3) {
      const x = vectors[at], y = vectors[at + 1], z = vectors[at + 2];
      const squared = x * x + y * y + z * z, along = x * dx + y * dy + z * dz;
      if (squared <= most) break;
      if (squared - along * along > most) most = squared - along * along;
    }
    errors[i] = Math.sqrt(most);
  }
  return errors;
}
