import { mix } from "./blend.ts";

/** Samples on a regular grid over the unit square, borders included, row by row. */
export class Field {
  readonly values: Float32Array;

  /** Samples `valueAt`, whose `index` is the sample's place in `values`. */
  constructor(
    readonly columns: number,
    readonly rows: number,
    valueAt: (u: number, v: number, index: number) => number,
  ) {
    this.values = new Float32Array(columns * rows);
    for (let row = 0, index = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++, index++) {
        this.values[index] = valueAt(column / (columns - 1), row / (rows - 1), index);
      }
    }
  }

  /** The bilinear value at (u, v), or at the nearest point of the square. */
  at(u: number, v: number): number {
    const { columns, rows, values } = this;
    const x = Math.min(Math.max(u, 0), 1) * (columns - 1);
    const y = Math.min(Math.max(v, 0), 1) * (rows - 1);
    const column = Math.min(x | 0, columns - 2), row = Math.min(y | 0, rows - 2);
    const i = row * columns + column;
    const upper = mix(values[i], values[i + 1], x - column);
    const lower = mix(values[i + columns], values[i + columns + 1], x - column);
    return mix(upper, lower, y - row);
  }

  /** The mean of four values, `reach` samples from (u, v) along both axes. */
  around(u: number, v: number, reach: number): number {
    const du = reach / (this.columns - 1), dv = reach / (this.rows - 1);
    const above = this.at(u - du, v - dv) + this.at(u + du, v - dv);
    return (above + this.at(u - du, v + dv) + this.at(u + du, v + dv)) / 4;
  }

  /** The same grid with other values. */
  map(valueAt: (u: number, v: number, index: number) => number): Field {
    return new Field(this.columns, this.rows, valueAt);
  }
}
