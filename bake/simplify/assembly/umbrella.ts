import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { NONE, resized } from "../../kernel/assembly/arrays.ts";
import { add, cross, dot, length, normalize, sub } from "../../kernel/assembly/vec3.ts";

/** A face that turns further than this cosine in one collapse is folding over. */
const LEAST_TURN_COSINE: f32 = 0.2;
/**
 * Nor may it lean further than these from a sheet that it is in, by however many small turns: from
 * the roughest sheet, and from a plane.
 */
const ROUGH_LEAN_COSINE: f32 = 0.15, FLAT_LEAN_COSINE: f32 = 0.7;
/** Faces are a sheet if their sum, as vectors, keeps this share of their area. */
const SHEET_FLATNESS: f32 = 0.7;
/** No collapse makes a much worse needle than this. An equilateral triangle's quality is 1. */
const LEAST_QUALITY: f32 = 0.03;

/** The faces that a collapse would reshape and not remove: each joins a rim edge to the new point. */
export class Umbrella {
  count: i32 = 0;
  /** For each face: where its rim edge starts, that edge, and twice its area along its normal. */
  private starts: StaticArray<v128> = new StaticArray<v128>(32);
  private rims: StaticArray<v128> = new StaticArray<v128>(32);
  private normals: StaticArray<v128> = new StaticArray<v128>(32);
  private tips: StaticArray<v128> = new StaticArray<v128>(32);

  constructor(private mesh: HalfedgeMesh) {}

  /** Adds the faces round `v` that do not touch `other`. */
  addRound(v: i32, other: i32): void {
    const mesh = this.mesh, tip = mesh.position(v);
    for (let first = mesh.outgoing[v], h = first; h != NONE; h = mesh.around(h, first)) {
      const a = mesh.target(h), b = mesh.apex(h);
      if (a == other || b == other) continue;
      if (this.count == this.starts.length) this.grow();
      const start = mesh.position(a), rim = sub(mesh.position(b), start), i = this.count++;
      this.starts[i] = start;
      this.rims[i] = rim;
      this.tips[i] = tip;
      this.normals[i] = cross(sub(start, tip), rim);
    }
  }

  gather(v: i32, kept: i32): void {
    this.count = 0;
    this.addRound(v, kept);
    this.addRound(kept, v);
  }

  /** Whether some face would turn over. When `isStrict`, or lean far, or become a needle. */
  folds(point: v128, isStrict: bool): bool {
    let sum = f32x4.splat(0), area: f32 = 0, worst: f32 = 1;
    for (let i = 0; i < this.count; i++) {
      const before = this.normals[i], after = this.normalAt(i, point), size = length(before);
      const least = isStrict ? LEAST_TURN_COSINE * size * length(after) : 0;
      if (size > 0 && dot(before, after) <= least) return true;
      sum = add(sum, before);
      area += size;
      worst = min(worst, this.squaredQuality(i, point));
    }
    if (!isStrict) return false;
    if (worst < LEAST_QUALITY * LEAST_QUALITY && worst < this.worstBefore() / 4) return true;
    const flatness = (length(sum) / area - SHEET_FLATNESS) / (1 - SHEET_FLATNESS);
    if (!(flatness > 0)) return false;
    const up = normalize(sum);
    const leastLean = ROUGH_LEAN_COSINE + flatness * (FLAT_LEAN_COSINE - ROUGH_LEAN_COSINE);
    for (let i = 0; i < this.count; i++) {
      const after = this.normalAt(i, point), lean = dot(after, up), size = length(after);
      if (lean >= leastLean * size) continue;
      if (lean < size * (dot(normalize(this.normals[i]), up) - 1e-4)) return true;
    }
    return false;
  }

  /** The normal field deviation of Hussain's eq. 5. */
  deviation(point: v128): f32 {
    let sum: f32 = 0;
    for (let i = 0; i < this.count; i++) {
      const after = this.normalAt(i, point);
      sum += length(after) - dot(after, normalize(this.normals[i]));
    }
    return abs(sum) / 2;
  }

  @inline
  private normalAt(i: i32, point: v128): v128 {
    return cross(sub(this.starts[i], point), this.rims[i]);
  }

  @inline
  private squaredQuality(i: i32, point: v128): f32 {
    const a = sub(this.starts[i], point), rim = this.rims[i], b = add(a, rim);
    const normal = cross(a, rim), sides = dot(a, a) + dot(b, b) + dot(rim, rim);
    return sides > 0 ? 12 * dot(normal, normal) / sides / sides : 0;
  }

  private worstBefore(): f32 {
    let worst: f32 = 1;
    for (let i = 0; i < this.count; i++) worst = min(worst, this.squaredQuality(i, this.tips[i]));
    return worst;
  }

  private grow(): void {
    this.starts = resized<v128>(this.starts, 2 * this.count);
    this.rims = resized<v128>(this.rims, 2 * this.count);
    this.normals = resized<v128>(this.normals, 2 * this.count);
    this.tips = resized<v128>(this.tips, 2 * this.count);
  }
}
