// The symmetric Dirichlet energy of one ring (Smith and Schaefer 2015): the sum over its faces of
// area * (|J|² + |J⁻¹|²), where J takes the face's true shape to its shape on the domain. It is
// least for a map that keeps lengths, which does not slide, and infinite at a fold.

import { NONE } from "../../kernel/assembly/arrays.ts";
import {
  complex,
  im,
  inner,
  minus,
  perpendicular,
  plus,
  re,
  scaled,
} from "../../kernel/assembly/complex.ts";
import { loadVec3, sub } from "../../kernel/assembly/vec3.ts";
import { squaredDistance, squaredLength } from "./domain.ts";
import type { Ring } from "./ring.ts";

/** A face thinner than this share of its squared sides is fattened, to keep its weights finite. */
const THINNEST_FACE: f64 = 1e-3;
const STEP_HALVINGS = 8;

/** One face's true shape: area * |J|² is a weighted sum of its squared sides on the domain. */
@unmanaged
export class Shape {
  firstSpoke!: f64;
  secondSpoke!: f64;
  /** The rim's term, which the centre cannot change. */
  rim!: f64;
  doubleArea!: f64;
  /** The spokes' squared lengths and their inner product. */
  first!: f64;
  second!: f64;
  both!: f64;
}

export class Distortion {
  /** The energy at the point that `improve` last returned, where a perfect map has 1. */
  relative: f64 = 0;
  private shapes: StaticArray<u8> = new StaticArray<u8>(0);
  private doubleArea: f64 = 0;

  constructor(private ring: Ring, private guide: StaticArray<f32>) {}

  @inline
  private shape(i: i32): Shape {
    return changetype<Shape>(changetype<usize>(this.shapes) + usize(i) * offsetof<Shape>());
  }

  /** Reads the true shapes of the faces that the ring now holds. */
  measure(): void {
    const ring = this.ring, guide = this.guide, bytes = ring.faceCount * i32(offsetof<Shape>());
    if (bytes > this.shapes.length) this.shapes = new StaticArray<u8>(2 * bytes);
    const center = loadVec3(guide, ring.center), vertex = ring.vertex, point = ring.point;
    let to = loadVec3(guide, vertex[0]), spoke = squaredLength(sub(to, center)), total: f64 = 0;
    for (let i = 0, count = ring.faceCount; i < count; i++) {
      const from = to;
      to = loadVec3(guide, vertex[i + 1]);
      let a = spoke, c = squaredLength(sub(to, from));
      let b = spoke = squaredLength(sub(to, center));
      const padding = THINNEST_FACE * (a + b + c) + 1e-30;
      if (4 * a * b - (a + b - c) * (a + b - c) < padding * padding) {
        a += padding;
        b += padding;
        c += padding;
      }
      const doubleArea = 0.5 * sqrt(4 * a * b - (a + b - c) * (a + b - c));
      const shape = this.shape(i), rim = minus(point[i + 1], point[i]);
      const weight = 0.25 / doubleArea;
      shape.firstSpoke = weight * (b + c - a);
      shape.secondSpoke = weight * (a + c - b);
      shape.rim = weight * (a + b - c) * inner(rim, rim);
      shape.doubleArea = doubleArea;
      shape.first = a;
      shape.second = b;
      shape.both = 0.5 * (a + b - c);
      total += doubleArea;
    }
    this.doubleArea = total;
  }

  /** A cheap guess at the best centre, exact for a flat ring laid without distortion. */
  guess(): v128 {
    const ring = this.ring, last = ring.faceCount;
    if (ring.before != NONE) {
      const before = sqrt(squaredDistance(this.guide, ring.center, ring.vertex[ring.before]));
      const after = sqrt(squaredDistance(this.guide, ring.center, ring.vertex[ring.after]));
      const line = minus(ring.point[ring.after], ring.point[ring.before]);
      return plus(ring.point[ring.before], scaled(line, before / (before + after)));
    }
    // Mean value weights (Floater 2003).
    let sum = complex(0, 0), weight: f64 = 0;
    for (let i = 0; i < last; i++) {
      const shape = this.shape(i), lengths = f64x2.sqrt(f64x2(shape.first, shape.second));
      const tanHalfAngle = (re(lengths) * im(lengths) - shape.both) / shape.doubleArea;
      const pulls = f64x2.div(f64x2.splat(tanHalfAngle), lengths);
      sum = plus(sum, plus(scaled(ring.point[i], re(pulls)), scaled(ring.point[i + 1], im(pulls))));
      weight += re(pulls) + im(pulls);
    }
    return scaled(sum, 1 / weight);
  }

  /** That of a perfect map. */
  leastEnergy(): f64 {
    return 2 * this.doubleArea;
  }

  energy(center: v128): f64 {
    const ring = this.ring;
    let sum: f64 = 0;
    for (let i = 0; i < ring.faceCount; i++) {
      const shape = this.shape(i), doubleArea = ring.doubleArea(i, center);
      if (!(doubleArea > 0)) return Infinity;
      const a = minus(center, ring.point[i]), b = minus(center, ring.point[i + 1]);
      const shrink = shape.doubleArea / doubleArea;
      sum += (shape.firstSpoke * inner(a, a) + shape.secondSpoke * inner(b, b) + shape.rim) *
        (1 + shrink * shrink);
    }
    return sum;
  }

  /** One damped Newton step from `center`. A vertex on a border or a rail keeps to it. */
  improve(center: v128): v128 {
    const ring = this.ring;
    let gradient = complex(0, 0), diagonal = complex(0, 0), mixed: f64 = 0, energy: f64 = 0;
    for (let i = 0; i < ring.faceCount; i++) {
      const shape = this.shape(i), perArea = 1 / ring.doubleArea(i, center);
      const a = minus(center, ring.point[i]), b = minus(center, ring.point[i + 1]);
      const shrink = shape.doubleArea * perArea * shape.doubleArea * perArea;
      const stretch = shape.firstSpoke * inner(a, a) + shape.secondSpoke * inner(b, b) + shape.rim;
      const dStretch = plus(scaled(a, 2 * shape.firstSpoke), scaled(b, 2 * shape.secondSpoke));
      const dLogArea = scaled(perpendicular(minus(a, b)), perArea);
      energy += stretch * (1 + shrink);
      gradient = plus(gradient, scaled(dStretch, 1 + shrink));
      gradient = minus(gradient, scaled(dLogArea, 2 * stretch * shrink));
      // The Hessian, whose cross term with `dStretch` is folded into `pull`.
      const pull = scaled(minus(scaled(dLogArea, 3 * stretch), scaled(dStretch, 2)), shrink);
      const isotropic = 2 * (shape.firstSpoke + shape.secondSpoke) * (1 + shrink);
      diagonal = plus(diagonal, plus(f64x2.splat(isotropic), scaled(f64x2.mul(pull, dLogArea), 2)));
      mixed += re(pull) * im(dLogArea) + im(pull) * re(dLogArea);
    }

    let step = this.newtonStep(gradient, re(diagonal), im(diagonal), mixed);
    for (let i = 0; i < STEP_HALVINGS; i++, step = scaled(step, 0.5)) {
      const tried = this.energy(plus(center, step));
      if (!(tried <= energy)) continue;
      energy = tried;
      center = plus(center, step);
      break;
    }
    this.relative = energy / this.leastEnergy();
    return center;
  }

  private newtonStep(gradient: v128, xx: f64, yy: f64, xy: f64): v128 {
    const ring = this.ring;
    if (ring.before != NONE) {
      const line = minus(ring.point[ring.after], ring.point[ring.before]);
      const x = re(line), y = im(line);
      return scaled(line, -inner(gradient, line) / abs(xx * x * x + 2 * xy * x * y + yy * y * y));
    }
    const determinant = xx * yy - xy * xy;
    if (xx <= 0 || determinant <= 0) return scaled(gradient, -1 / (abs(xx) + abs(yy)));
    const x = re(gradient), y = im(gradient);
    return scaled(complex(xy * y - yy * x, xy * x - xx * y), 1 / determinant);
  }
}
