/** Algorithm 1 of Qu and Meyer 2008: masking maps, projected on to a mesh's vertices. */
import type { Shape } from "../../bake/mesh.ts";
import { weldedNormals } from "../../bake/sources/normals.ts";
import { firstAtPosition } from "../../bake/sources/weld.ts";
import { areaVector } from "../../bundle/vector.ts";
import type { Probe } from "./probe.ts";

/** The importance of a vertex that no camera sees, nor its triangles: every error is hidden. */
export const UNSEEN: number = Infinity;

/** A triangle is sampled about this far apart, in at most so many rows. */
const SAMPLE_SPACING_PX = 4, MOST_ROWS = 128;

/** A weighted mean for each vertex. */
class Means {
  readonly sums: Float64Array;
  readonly weights: Float64Array;

  constructor(count: number) {
    this.sums = new Float64Array(count);
    this.weights = new Float64Array(count);
  }

  add(vertex: number, { masking, cosine }: Probe): void {
    this.sums[vertex] += cosine * masking;
    this.weights[vertex] += cosine;
  }

  of(vertex: number): number | undefined {
    return this.weights[vertex] > 0 ? this.sums[vertex] / this.weights[vertex] : undefined;
  }
}

/** Gathers what cameras see of a shape. The first vertex at a position stands for all there. */
export class Tally {
  readonly #positions: Float32Array;
  readonly #first: Uint32Array;
  readonly #indices: Uint32Array;
  readonly #vertices: Uint32Array;
  readonly #normals: Float32Array;
  readonly #atVertices: Means;
  /** For a vertex that is out of sight while a triangle of its is not, such as a floor's corner. */
  readonly #onTriangles: Means;

  constructor({ positions, indices }: Shape) {
    const first = this.#first = firstAtPosition(positions), isUsed = new Uint8Array(first.length);
    this.#positions = positions;
    this.#indices = indices.map((vertex) => first[vertex]);
    for (const vertex of this.#indices) isUsed[vertex] = 1;
    this.#vertices = first.filter((_, vertex) => isUsed[vertex]);
    this.#normals = weldedNormals(positions, indices);
    this.#atVertices = new Means(first.length);
    this.#onTriangles = new Means(first.length);
  }

  /** Counts one instance in one snapshot. */
  add(probe: Probe): void {
    const p = this.#positions, indices = this.#indices, { weights } = this.#atVertices;
    for (const vertex of this.#vertices) {
      const at = 3 * vertex;
      if (!probe.read(p[at], p[at + 1], p[at + 2], this.#normals, at)) continue;
      this.#atVertices.add(vertex, probe);
    }
    for (let corner = 0; corner < indices.length; corner += 3) {
      const a = indices[corner], b = indices[corner + 1], c = indices[corner + 2];
      if (weights[a] === 0 || weights[b] === 0 || weights[c] === 0) {
        this.#addTriangle(probe, corner);
      }
    }
  }

  /** Each vertex's mean, or `UNSEEN`. */
  masking(): Float32Array {
    return Float32Array.from(
      this.#first,
      (vertex) => this.#atVertices.of(vertex) ?? this.#onTriangles.of(vertex) ?? UNSEEN,
    );
  }

  #addTriangle(probe: Probe, corner: number): void {
    const p = this.#positions, indices = this.#indices;
    const a = 3 * indices[corner], b = 3 * indices[corner + 1], c = 3 * indices[corner + 2];
    const rows = rowsOf(
      probe.project(p[a], p[a + 1], p[a + 2], CORNERS[0]),
      probe.project(p[b], p[b + 1], p[b + 2], CORNERS[1]),
      probe.project(p[c], p[c + 1], p[c + 2], CORNERS[2]),
    );
    areaVector(p, indices, corner, NORMAL);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; i + j < rows; j++) {
        const u = (i + 1 / 3) / rows, v = (j + 1 / 3) / rows, w = 1 - u - v;
        const x = u * p[a] + v * p[b] + w * p[c], y = u * p[a + 1] + v * p[b + 1] + w * p[c + 1];
        if (!probe.read(x, y, u * p[a + 2] + v * p[b + 2] + w * p[c + 2], NORMAL, 0)) continue;
        for (let k = 0; k < 3; k++) this.#onTriangles.add(indices[corner + k], probe);
      }
    }
  }
}

const CORNERS = Array.from({ length: 3 }, () => new Float64Array(3));
const NORMAL = new Float64Array(3);

/** How finely to sample a triangle with these projected corners. */
function rowsOf(a: Float64Array, b: Float64Array, c: Float64Array): number {
  if (Math.max(a[2], b[2], c[2]) <= 0) return 0;
  if (Math.min(a[2], b[2], c[2]) <= 0) return MOST_ROWS;
  const extent = Math.max(
    Math.max(a[0], b[0], c[0]) - Math.min(a[0], b[0], c[0]),
    Math.max(a[1], b[1], c[1]) - Math.min(a[1], b[1], c[1]),
  );
  return Math.min(Math.ceil(extent / SAMPLE_SPACING_PX), MOST_ROWS);
}
