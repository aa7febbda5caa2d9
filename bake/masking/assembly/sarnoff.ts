// Qu and Meyer 2008, section 4.1: how far a picture is from its own blur, in a model of vision
// with the stages of Lubin's. docs/masking.md lists where it departs from that.

import { Pooling } from "./coverage.ts";
import { BINOMIAL, blur, expand, gaussian, reduce, type Taps } from "./filters.ts";
import { atLeast, exp2, log2, plus, power, times, TINY } from "./lanes.ts";
import { ORIENTATIONS, orientedEnergies, PEAK_FREQUENCY } from "./oriented_energy.ts";
import type { Plane } from "./plane.ts";

const PIXELS_PER_DEGREE = 15;
/** The display, in cd/m². */
const WHITE: f32 = 100;
/** Room light on the display, as a share of white. Without it, noise in black is all contrast. */
const FLARE: f32 = 0.02;
/** In coarser bands the picture and its blur are alike. */
const BANDS = 4;
/** The eye's point spread is far narrower than a pixel: little spills into the next. */
const OPTICS: Taps = [0.04, 0.92, 0.04];
const MINKOWSKI: f32 = 2.4;

/** What the map gives for one just noticeable difference, and for the threshold at white. */
const JND_WEIGHT: f32 = 0.125;
const BRIGHTNESS_WEIGHT: f32 = 0.75;

export function sarnoffMap(luminance: Plane, coverage: Plane): Plane {
  const retinal = blur(luminance, OPTICS);
  const reference = blur(retinal, gaussian(PIXELS_PER_DEGREE / 2, f32(PIXELS_PER_DEGREE) / 6));
  const map = distances(new Octaves(retinal), new Octaves(reference), coverage, 0);
  const atWhite = f32x4.extract_lane(threshold(f32x4.splat(1)), 0);
  for (let i = 0; i < map.size; i += 4) {
    const pattern = times(power(map.load(i), 1 / MINKOWSKI), JND_WEIGHT);
    const brightness = times(threshold(reference.load(i)), BRIGHTNESS_WEIGHT / atWhite);
    map.store(i, f32x4.add(pattern, brightness));
  }
  return map;
}

/** Three levels of a Gaussian pyramid, which make one band of contrast. */
class Octaves {
  middle: Plane;
  coarse: Plane;

  constructor(public fine: Plane) {
    const middle = reduce(fine);
    this.middle = middle;
    this.coarse = reduce(middle);
  }

  /** The band between the first two, over the local mean. */
  contrast(): Plane {
    const fine = this.fine, band = expand(this.middle, fine);
    const mean = expand(expand(this.coarse, this.middle), fine);
    for (let i = 0; i < fine.size; i += 4) {
      band.store(i, f32x4.div(f32x4.sub(fine.load(i), band.load(i)), plus(mean.load(i), FLARE)));
    }
    return band;
  }

  descend(): Octaves {
    this.fine = this.middle;
    this.middle = this.coarse;
    this.coarse = reduce(this.coarse);
    return this;
  }
}

/** The Minkowski sum, before its root, over the channels of `band` and all coarser ones. */
function distances(picture: Octaves, reference: Octaves, coverage: Plane, band: i32): Plane {
  const ours = orientedEnergies(picture.contrast());
  const theirs = orientedEnergies(reference.contrast());
  const sum = band + 1 == BANDS ? coverage.blank() : expand(
    distances(picture.descend(), reference.descend(), reduce(coverage), band + 1),
    coverage,
  );
  const gain = sensitivity(PEAK_FREQUENCY * f32(PIXELS_PER_DEGREE) / f32(1 << band));
  const pooling = new Pooling(coverage, BINOMIAL);
  for (let orientation = 0; orientation < ORIENTATIONS; orientation++) {
    const a = ours[orientation], b = theirs[orientation];
    for (let i = 0; i < a.size; i += 4) {
      const response = transduce(times(a.load(i), gain * gain));
      a.store(i, f32x4.sub(response, transduce(times(b.load(i), gain * gain))));
    }
    // Pooling is linear, so the difference can be pooled in place of both responses.
    const pooled = pooling.mean(a);
    for (let i = 0; i < a.size; i += 4) sum.add(i, power(f32x4.abs(pooled.load(i)), MINKOWSKI));
  }
  return sum;
}

/** 1 at threshold. Above it the response grows as contrast^0.4, and that flattening is masking. */
function transduce(energy: v128): v128 {
  return f32x4.div(times(power(energy, 1.2), 2), plus(energy, 1));
}

/** Barten's contrast sensitivity, for a patch of one degree at half of white. */
function sensitivity(cyclesPerDegree: f32): f32 {
  const f = cyclesPerDegree, level = WHITE / 2;
  const height: f32 = 540 * Mathf.pow(1 + 0.7 / level, -0.2) / (1 + 12 / Mathf.pow(1 + f / 3, 2));
  const decay: f32 = Mathf.exp(-0.3 * Mathf.pow(1 + 100 / level, 0.15) * f);
  return height * f * decay * Mathf.sqrt(1 + 0.06 / decay);
}

/** The least step in cd/m² that cones see on a background (Ferwerda et al. 1996). */
function threshold(luminance: v128): v128 {
  const decade: f32 = 3.321928;
  const level = times(log2(atLeast(times(luminance, WHITE), TINY)), 1 / decade);
  const dim = plus(power(plus(times(level, 0.249), 0.65), 2.7), -0.72);
  const isWeber = f32x4.ge(level, f32x4.splat(1.9));
  return exp2(times(v128.bitselect(plus(level, -1.255), dim, isWeber), decade));
}
