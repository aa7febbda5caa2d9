// The base mesh as a place to lay the source on: flat triangles, each with a chart of its own,
// glued along their sides. Only its corners are curved, so any strip of patches unfolds into the
// plane.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import {
  complex,
  conjugate,
  im,
  minus,
  plus,
  re,
  scaled,
  times,
  unit,
  wedge,
} from "../../kernel/assembly/complex.ts";
import { loadVec3, sub } from "../../kernel/assembly/vec3.ts";
import { type HalfedgeMesh, next, previous } from "../../collapse/assembly/halfedge_mesh.ts";
import { easeCorners, mollify } from "./side_lengths.ts";

/** In double precision, where the squares of the tiniest edges do not vanish. */
export function squaredLength(vector: v128): f64 {
  const xy = f64x2.promote_low_f32x4(vector);
  const z = f64x2.promote_low_f32x4(v128.shuffle<f32>(vector, vector, 2, 3, 2, 3));
  const sum = f64x2.add(f64x2.mul(xy, xy), f64x2.mul(z, z));
  return re(sum) + im(sum);
}

export function squaredDistance(points: StaticArray<f32>, a: i32, b: i32): f64 {
  return squaredLength(sub(loadVec3(points, a), loadVec3(points, b)));
}

/** Which of a patch's sides some patch coordinates lie nearest. */
export function nearestSide(uv: v128): i32 {
  const u = re(uv), v = im(uv), rest = 1 - u - v;
  return v <= min(u, rest) ? 0 : rest <= u ? 1 : 2;
}

export class Domain {
  patchCount: i32;
  /** For each side: the base mesh's halfedge, the side across it, and where it starts. */
  halfedge: StaticArray<i32>;
  twin: StaticArray<i32>;
  corner: StaticArray<v128>;
  /** For each side: the rotation from its chart to the one across it. */
  turnAcross: StaticArray<v128>;
  /** For each side: its vector, over twice its patch's area. */
  private slope: StaticArray<v128>;

  /** Takes the faces that remain in `mesh`, shaped as they are in `guide`. */
  constructor(mesh: HalfedgeMesh, guide: StaticArray<f32>) {
    const faces = new List<i32>();
    for (let face = 0; face < mesh.faceCount; face++) if (!mesh.isRemoved[face]) faces.push(face);
    const sides = 3 * faces.length;
    this.patchCount = faces.length;
    this.halfedge = new StaticArray<i32>(sides);
    this.twin = new StaticArray<i32>(sides);
    this.corner = new StaticArray<v128>(sides);
    this.turnAcross = new StaticArray<v128>(sides);
    this.slope = new StaticArray<v128>(sides);

    const lengths = new StaticArray<f64>(sides), sideOf = new Map<i32, i32>();
    for (let patch = 0; patch < faces.length; patch++) {
      // Corner 0 is the right angle of the patch's texture tile, so it takes the widest angle.
      let h = previous(longestHalfedge(mesh, guide, faces.at(patch)));
      for (let side = 3 * patch; side < 3 * patch + 3; side++, h = next(h)) {
        this.halfedge[side] = h;
        lengths[side] = sqrt(squaredDistance(guide, mesh.origin[h], mesh.target(h)));
        sideOf.set(h, side);
      }
    }
    for (let side = 0; side < sides; side++) {
      const other = mesh.twin[this.halfedge[side]];
      this.twin[side] = other == NONE ? NONE : sideOf.get(other);
    }
    mollify(lengths);
    easeCorners(lengths, this.twin, this.halfedge, mesh);
    this.layCharts(lengths);
  }

  private layCharts(lengths: StaticArray<f64>): void {
    for (let side = 0; side < lengths.length; side += 3) {
      const a = lengths[side], b = lengths[side + 1], c = lengths[side + 2];
      const x = (a * a + c * c - b * b) / (2 * a);
      this.corner[side + 1] = complex(a, 0);
      this.corner[side + 2] = complex(x, sqrt(c * c - x * x));
    }
    for (let side = 0; side < lengths.length; side++) {
      const along = this.along(side), twin = this.twin[side];
      this.slope[side] = scaled(along, 1 / wedge(along, this.along(next(side))));
      if (twin == NONE) continue;
      this.turnAcross[side] = scaled(unit(times(this.along(twin), conjugate(along))), -1);
    }
  }

  @inline
  along(side: i32): v128 {
    return minus(this.corner[next(side)], this.corner[side]);
  }

  /** The barycentric weight of the corner across from `side`: negative beyond the side. */
  @inline
  inside(side: i32, point: v128): f64 {
    return wedge(this.slope[side], minus(point, this.corner[side]));
  }

  /** Patch coordinates of a point of the chart. */
  toUv(patch: i32, point: v128): v128 {
    return complex(this.inside(3 * patch + 2, point), this.inside(3 * patch, point));
  }

  fromUv(patch: i32, u: f64, v: f64): v128 {
    return plus(scaled(this.corner[3 * patch + 1], u), scaled(this.corner[3 * patch + 2], v));
  }

  /** A point of the chart of `side`, in the chart across it. */
  carry(side: i32, turn: v128, point: v128): v128 {
    return plus(this.corner[next(this.twin[side])], times(turn, minus(point, this.corner[side])));
  }
}

function longestHalfedge(mesh: HalfedgeMesh, guide: StaticArray<f32>, face: i32): i32 {
  let longest = 3 * face, most: f64 = 0;
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    const squared = squaredDistance(guide, mesh.origin[h], mesh.target(h));
    if (squared <= most) continue;
    most = squared;
    longest = h;
  }
  return longest;
}
