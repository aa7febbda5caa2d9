/** The A and M of Lambert, Bénard and Guennebaud 2018, section 4.2, for each level of a patch. */
import type { Workshop } from "../../bake/levels/level_store.ts";
import { toMeasure } from "../../bake/metric/measure_levels.ts";
import { measureInTurn, type PatchToMeasure } from "../../bake/metric/measure_patch.ts";
import { Meter } from "../../bake/metric/meter.ts";
import { COEFFICIENT, FORM_STEP, FORM_ZERO, isotropicError } from "../../bundle/coefficients.ts";
import { SOURCE_FACTOR } from "../../bundle/level.ts";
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

/** A task for the pool: `overestimatesOf` some patches. */
export async function overestimates(
  { workshop, patches }: { workshop: Workshop; patches: number[] },
): Promise<(FitQuality | undefined)[][]> {
  const qualities = [];
  for (const patch of patches) {
    qualities.push(await overestimatesOf(workshop, toMeasure(workshop, patch)));
  }
  return qualities;
}

/** For each level that has a fitted form, and enough error to store and to take shares of. */
export async function overestimatesOf(
  where: Pick<Workshop, "surface" | "grid">,
  patch: PatchToMeasure,
): Promise<(FitQuality | undefined)[]> {
  const meter = await Meter.load();
  meter.setViews(DIRECTIONS);
  const levels = new Array<FitQuality | undefined>(patch.levels.length);
  for (const [index, { max, coefficients }] of measureInTurn(meter, where, patch)) {
    const hasForm = patch.levels[index].factor !== SOURCE_FACTOR;
    if (hasForm && max >= isotropicError(0)) levels[index] = qualityOf(meter, max, coefficients);
  }
  return levels;
}

/** A record's bounds, in units of the largest error. */
function storedForm(record: Uint8Array, largest: number): { form: Form; cap: number } {
  const code = record[COEFFICIENT.isotropic] | record[COEFFICIENT.isotropic + 1] << 8;
  const cap = isotropicError(code) / largest;
  const entry = (_: unknown, k: number): number =>
    (record[COEFFICIENT.form + k] - (k < 3 ? 0 : FORM_ZERO)) * FORM_STEP * cap * cap;
  return { form: Array.from({ length: 6 }, entry) as Form, cap };
}

function qualityOf(meter: Meter, largest: number, record: Uint8Array): FitQuality {
  const { form, cap } = storedForm(record, largest);
  const squaredErrors = meter.squaredErrors(), hull = meter.hull();
  for (let i = 0; i < hull.length; i++) hull[i] /= largest;
  const ellipsoidError = ellipsoidErrorOf(leastEllipsoid(hull));
  const stored = { mean: 0, max: 0 }, isotropic = { ...stored }, ellipsoid = { ...stored };
  for (let i = 0; i < DIRECTION_COUNT; i++) {
    const error = Math.sqrt(squaredErrors[i]) / largest;
    tally(stored, Math.min(Math.sqrt(formAlong(form, DIRECTIONS, 3 * i)), cap) - error);
    tally(isotropic, 1 - error);
    tally(ellipsoid, ellipsoidError(DIRECTIONS, 3 * i) - error);
  }
  return { form: stored, isotropic, ellipsoid };
}

function tally(overestimate: Overestimate, excess: number): void {
  overestimate.mean += excess / DIRECTION_COUNT;
  if (excess > overestimate.max) overestimate.max = excess;
}
