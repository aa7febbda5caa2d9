/**
 * The real error of a frame. It takes the triangles that the GPU drew, finds the source's point
 * with the same patch coordinates at every corner of their overlay, and projects both. It never
 * reads the coefficients.
 */
import { vec3d } from "wgpu-matrix";
import type { Vec3 } from "../../bundle/vector.ts";
import type { View } from "../../runtime/camera.ts";
import type { DrawnMesh, DrawnPatch } from "../../runtime/drawn_mesh.ts";
import { linearPart } from "../../runtime/instance_matrix.ts";
import { toWorld } from "../../runtime/scene/scene.ts";
import { PieceIndex, type SourcePiece } from "./piece_index.ts";

/** An asset's source, patch by patch. */
export interface SourcePieces {
  /** Where the pieces' positions are measured from. */
  origin: Vec3;
  /**
   * How far those may lie from the true source. So much of an error is not held against a frame.
   */
  rounding?: number;
  /** For each patch, how far mending moved its piece from the file. That is held against it. */
  shifts?: Float32Array;
  count: number;
  piece(patch: number): SourcePiece;
}

/** A sample is a triangle, two of its weights, and xyz on the source. */
const STRIDE = 6;

/** One way that a patch is triangulated, which many instances may share. */
interface Triangulation {
  samples: number[];
  /**
   * Of the first instance that drew it: its vertices, and the longest error, in the asset's space.
   */
  vertices: Float64Array;
  longest: number;
}

/**
 * The most pixels between a point on screen and its source, over patches that are not saturated.
 * Each patch's error is divided by its weight.
 */
export function maxErrorPx(
  drawn: DrawnMesh,
  sources: Map<string, SourcePieces>,
  weightOf: (patch: DrawnPatch) => number = () => 1,
): number {
  const checked = drawn.patches.filter(({ isSaturated }) => !isSaturated);
  let most = 0;
  for (const copies of Map.groupBy(checked, (p) => `${p.patch} ${p.instance.asset}`).values()) {
    const source = sources.get(copies[0].instance.asset)!;
    const index = new PieceIndex(source.piece(copies[0].patch));
    const shift = source.shifts?.[copies[0].patch] ?? 0;
    const triangulations = new Map<number, Triangulation>();
    for (const patch of copies) {
      const placed = new PlacedPatch(drawn, patch, source.origin);
      const key = placed.fingerprint();
      if (!triangulations.has(key)) triangulations.set(key, placed.triangulation(index));
      const triangulation = triangulations.get(key)!, weight = weightOf(patch);
      // In a field, most copies are too far away to hold the record, whichever way their errors
      // point.
      if (shift === 0 && placed.ceilingPx(triangulation) / weight <= most) continue;
      const errorPx = placed.errorPx(triangulation.samples, (source.rounding ?? 0) - shift);
      most = Math.max(most, errorPx / weight);
    }
  }
  return most;
}

/** A drawn patch in view space: x right, y up, z forward. */
class PlacedPatch {
  readonly #view: View;
  readonly #indices: Uint32Array;
  readonly #uvs: Float32Array;
  readonly #vertices: Float64Array;
  /** From the asset's space: three columns and a translation. */
  readonly #transform: number[];
  readonly #stretch: number;

  constructor({ view, indices, positions, uvs }: DrawnMesh, patch: DrawnPatch, origin: Vec3) {
    const own = indices.subarray(3 * patch.firstTriangle, 3 * patch.endTriangle);
    const first = own.reduce((a, b) => Math.min(a, b));
    const end = own.reduce((a, b) => Math.max(a, b)) + 1;
    const toView = (v: ArrayLike<number>, at = 0): number[] =>
      [view.right, view.up, view.forward].map((a) =>
        a[0] * v[at] + a[1] * v[at + 1] + a[2] * v[at + 2]
      );
    this.#view = view;
    this.#indices = own.map((index) => index - first);
    this.#uvs = uvs.subarray(2 * first, 2 * end);
    this.#vertices = new Float64Array(3 * (end - first));
    for (let v = first; v < end; v++) this.#vertices.set(toView(positions, 3 * v), 3 * (v - first));
    const linear = linearPart(patch.instance);
    const offset = vec3d.subtract(toWorld(patch.instance, origin), view.eye);
    this.#transform = [...[0, 3, 6].flatMap((at) => toView(linear, at)), ...toView(offset)];
    this.#stretch = Math.max(...patch.instance.scale.map(Math.abs));
  }

  /** Equal for patches with the same triangles in patch space. */
  fingerprint(): number {
    let hash = this.#indices.length;
    for (const v of this.#indices) {
      hash = (hash * 8191 + (this.#uvs[2 * v] * 65537 + this.#uvs[2 * v + 1]) * 32768) %
        549755813881;
    }
    return hash;
  }

  triangulation(index: PieceIndex): Triangulation {
    const indices = this.#indices;
    const vertices = this.#inAssetSpace();
    const samples: number[] = [];
    let longest = 0;
    for (let t = 0; t < indices.length; t += 3) {
      index.overlay(this.#uvs, indices[t], indices[t + 1], indices[t + 2], (b, c, x, y, z) => {
        samples.push(t, b, c, x, y, z);
        const dx = this.#at(vertices, t, b, c, 0) - x, dy = this.#at(vertices, t, b, c, 1) - y;
        const dz = this.#at(vertices, t, b, c, 2) - z;
        longest = Math.max(longest, dx * dx + dy * dy + dz * dz);
      });
    }
    return { samples, vertices, longest: Math.sqrt(longest) };
  }

  /** What `errorPx` cannot exceed, from the first copy's errors and how far this one differs. */
  ceilingPx({ vertices, longest }: Triangulation): number {
    const own = this.#inAssetSpace();
    const difference = own.reduce((most, x, i) => Math.max(most, Math.abs(x - vertices[i])), 0);
    const length = (longest + Math.sqrt(3) * difference) * this.#stretch;
    const nearest = this.#vertices.reduce(
      (z, value, i) => i % 3 === 2 ? Math.min(z, value) : z,
      Infinity,
    );
    if (!(nearest > length)) return Infinity;
    return this.#view.focalPx * Math.hypot(1, ...this.#view.tanHalfFov) * length /
      (nearest - length);
  }

  errorPx(samples: number[], rounding: number): number {
    const { focalPx, near, tanHalfFov: [tanX, tanY] } = this.#view;
    const m = this.#transform;
    let most = 0;
    for (let i = 0; i < samples.length; i += STRIDE) {
      const t = samples[i], b = samples[i + 1], c = samples[i + 2];
      const depth = this.#at(this.#vertices, t, b, c, 2);
      const screenX = this.#at(this.#vertices, t, b, c, 0) / depth;
      const screenY = this.#at(this.#vertices, t, b, c, 1) / depth;
      if (depth < near || Math.abs(screenX) > tanX || Math.abs(screenY) > tanY) continue;
      const x = samples[i + 3], y = samples[i + 4], z = samples[i + 5];
      const sourceDepth = m[2] * x + m[5] * y + m[8] * z + m[11];
      if (sourceDepth <= 0) return Infinity;
      const dx = (m[0] * x + m[3] * y + m[6] * z + m[9]) / sourceDepth - screenX;
      const dy = (m[1] * x + m[4] * y + m[7] * z + m[10]) / sourceDepth - screenY;
      const doubt = rounding * this.#stretch / sourceDepth *
        Math.sqrt(1 + screenX * screenX + screenY * screenY);
      most = Math.max(most, Math.sqrt(dx * dx + dy * dy) - doubt);
    }
    return focalPx * most;
  }

  /** One coordinate of a point of a triangle. */
  #at(vertices: Float64Array, t: number, b: number, c: number, axis: number): number {
    const indices = this.#indices;
    return (1 - b - c) * vertices[3 * indices[t] + axis] + b * vertices[3 * indices[t + 1] + axis] +
      c * vertices[3 * indices[t + 2] + axis];
  }

  /** The transform's columns are orthogonal, so projecting on them inverts it. */
  #inAssetSpace(): Float64Array {
    const m = this.#transform, v = this.#vertices;
    return v.map((_, i) => {
      const at = i - i % 3, k = 3 * (i % 3);
      const along = (v[at] - m[9]) * m[k] + (v[at + 1] - m[10]) * m[k + 1] +
        (v[at + 2] - m[11]) * m[k + 2];
      return along / (m[k] ** 2 + m[k + 1] ** 2 + m[k + 2] ** 2);
    });
  }
}
