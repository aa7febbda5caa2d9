/** The ellipsoid of least volume round some vectors and their opposites. */
import { adjugate, type Form, formAlong, traceOf } from "./form.ts";

/** It stops when no vector's squared length in the ellipsoid's own units is this much over 1. */
const TOLERANCE = 2e-3;
/** A short vector along each axis is added, since a flat cloud has no ellipsoid of least volume. */
const THICKNESS = 2e-3;
const MOST_ROUNDS = 64;
const STEPS_PER_ROUND = 24;

/**
 * The Q of the ellipsoid vᵀQ⁻¹v ≤ 1, for the xyz of vectors up to 1 long. Q is 3 Σ wᵢvᵢvᵢᵀ with the
 * weights that give it the greatest determinant. Frank-Wolfe steps find those (Khachiyan's method,
 * with away steps), over a core that gains the farthest vector in each round.
 */
export function leastEllipsoid(cloud: Float32Array): Form {
  const vectors = new Float32Array(9 + cloud.length);
  vectors.set([THICKNESS, 0, 0, 0, THICKNESS, 0, 0, 0, THICKNESS]);
  vectors.set(cloud, 9);
  const core = [0, 3, 6], weights = [1 / 3, 1 / 3, 1 / 3];
  for (let round = 0;; round++) {
    const shape = balance(vectors, core, weights), inverse = inverseOf(shape);
    let farthest = 0, most = 0;
    for (let at = 0; at < vectors.length; at += 3) {
      const reach = formAlong(inverse, vectors, at);
      if (reach > most) [farthest, most] = [at, reach];
    }
    if (most < 1 + TOLERANCE || round === MOST_ROUNDS) {
      return shape.map((entry) => entry * most) as Form;
    }
    if (!core.includes(farthest)) {
      weights.push(0);
      core.push(farthest);
    }
  }
}

/** The ellipsoid's error along a unit direction: half the major axis of its outline. */
export function ellipsoidErrorOf(shape: Form): (directions: Float32Array, at: number) => number {
  const trace = traceOf(shape), cofactors = adjugate(shape);
  return (directions, at) => {
    const half = (trace - formAlong(shape, directions, at)) / 2;
    return Math.sqrt(
      half + Math.sqrt(Math.max(half * half - formAlong(cofactors, directions, at), 0)),
    );
  };
}

/** Moves weight to the core's farthest vector, or from its nearest, and returns the shape. */
function balance(vectors: Float32Array, core: number[], weights: number[]): Form {
  for (let step = 0; step < STEPS_PER_ROUND; step++) {
    const inverse = inverseOf(shapeOf(vectors, core, weights));
    let worst = 0, worstReach = 1;
    for (let i = 0; i < core.length; i++) {
      const reach = formAlong(inverse, vectors, core[i]);
      if (reach < 1 && weights[i] === 0) continue;
      if (Math.abs(reach - 1) <= Math.abs(worstReach - 1)) continue;
      worst = i;
      worstReach = reach;
    }
    if (Math.abs(worstReach - 1) < TOLERANCE) break;
    const best = 3 * worstReach > 1 ? (worstReach - 1) / (3 * worstReach - 1) : -Infinity;
    const all = -weights[worst] / (1 - weights[worst]), share = Math.max(best, all);
    for (let i = 0; i < core.length; i++) weights[i] *= 1 - share;
    weights[worst] = share === all ? 0 : weights[worst] + share;
  }
  return shapeOf(vectors, core, weights);
}

function shapeOf(vectors: Float32Array, core: number[], weights: number[]): Form {
  let xx = 0, yy = 0, zz = 0, xy = 0, xz = 0, yz = 0;
  for (let i = 0; i < core.length; i++) {
    const x = vectors[core[i]], y = vectors[core[i] + 1], z = vectors[core[i] + 2];
    const weight = 3 * weights[i];
    xx += weight * x * x;
    yy += weight * y * y;
    zz += weight * z * z;
    xy += weight * x * y;
    xz += weight * x * z;
    yz += weight * y * z;
  }
  return [xx, yy, zz, xy, xz, yz];
}

function inverseOf(form: Form): Form {
  const cofactors = adjugate(form);
  const determinant = form[0] * cofactors[0] + form[3] * cofactors[3] + form[4] * cofactors[4];
  for (let k = 0; k < cofactors.length; k++) cofactors[k] /= determinant;
  return cofactors;
}
