/** The rows of `values` that `rows` names, in that order. A row is `width` numbers. */
export function gather(values: ArrayLike<number>, width: number, rows: Uint32Array): Float32Array {
  const gathered = new Float32Array(rows.length * width);
  for (let i = 0; i < rows.length; i++) {
    for (let k = 0; k < width; k++) gathered[i * width + k] = values[rows[i] * width + k];
  }
  return gathered;
}
