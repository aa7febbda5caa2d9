/** A mesh's uvs, colours and tangents as one row of numbers for each vertex, and back. */
import { type Mesh, WIDTHS } from "../mesh.ts";
import { isTinted } from "../remesh/seams.ts";

/** Those that weigh on a collapse come first. */
const NAMES = ["colors", "uvs", "secondUvs", "tangents"] as const;
type Name = typeof NAMES[number];

/** An error of 1 in a colour counts as a distance of this many of the result's edges. */
const COLOR_LENGTH = 0.25;
/** A texture that slides along the surface counts for this share of a move off it. */
const SLIDE_SHARE = 0.25;
/** How densely uvs lie is judged on about this many triangles. */
const SAMPLED_TRIANGLES = 2048;

export class Columns {
  readonly width: number;
  readonly #mesh: Mesh;
  readonly #names: Name[];

  constructor(mesh: Mesh) {
    this.#mesh = mesh;
    this.#names = NAMES.filter((name) => mesh[name]);
    this.width = this.#names.reduce((sum, name) => sum + WIDTHS[name], 0);
  }

  /** Writes every vertex's row. */
  fill(rows: Float32Array): void {
    for (const [name, first, count] of this.#places()) {
      const values = this.#mesh[name]!;
      for (let from = 0, to = first; from < values.length; from += count, to += this.width) {
        for (let k = 0; k < count; k++) rows[to + k] = values[from + k];
      }
    }
  }

  /** The attributes in some rows. */
  split(rows: Float32Array): Pick<Mesh, Name> {
    return Object.fromEntries(
      this.#places().map(([name, first, count]) => {
        const values = new Float32Array(rows.length / this.width * count);
        for (let from = first, to = 0; to < values.length; from += this.width, to += count) {
          for (let k = 0; k < count; k++) values[to + k] = rows[from + k];
        }
        return [name, values];
      }),
    );
  }

  /** For the first columns, the distance that an error of 1 is worth, if edges are `grain` long. */
  lengths(grain: number): number[] {
    const mesh = this.#mesh;
    const lengths = this.#places().flatMap(([name, , count]) => {
      if (name === "tangents") return [];
      const length = name === "colors"
        ? isTinted(mesh) ? COLOR_LENGTH * grain : 0
        : SLIDE_SHARE * lengthOfUv(mesh, mesh[name]!);
      return Array<number>(count).fill(length);
    });
    return lengths.slice(0, lengths.findLastIndex((length) => length > 0) + 1);
  }

  #places(): [name: Name, first: number, count: number][] {
    let end = 0;
    return this.#names.map((name) => [name, (end += WIDTHS[name]) - WIDTHS[name], WIDTHS[name]]);
  }
}

/** How far along the surface a step of 1 in uv goes: the median, as some charts are far off it. */
function lengthOfUv({ positions, indices }: Mesh, uvs: Float32Array): number {
  const stride = 3 * Math.ceil(indices.length / 3 / SAMPLED_TRIANGLES), ratios: number[] = [];
  for (let corner = 0; corner < indices.length; corner += stride) {
    const a = indices[corner], b = indices[corner + 1];
    const step = (values: Float32Array, width: number, k: number): number =>
      values[width * a + k] - values[width * b + k];
    const ratio = Math.hypot(step(positions, 3, 0), step(positions, 3, 1), step(positions, 3, 2)) /
      Math.hypot(step(uvs, 2, 0), step(uvs, 2, 1));
    if (ratio < Infinity) ratios.push(ratio);
  }
  return Float64Array.from(ratios).sort()[ratios.length >> 1] ?? 0;
}
