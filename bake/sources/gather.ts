/** The rows of `values` that `rows` names, in that order. A row is `width` numbers. */
export function gather(
  values: ArrayLike<number>,
  width: number,
  rows: Uint32Array,
  gathered: Float32Array = new Float32Array(rows.length * width),
): Float32Array {
  for (let i = 0; i < rows.length; i++) {
    for (let k = 0; k < width; k++) gathered[i * width + k] = values[rows[i] * width + k];
  }
  return gathered;
}

/** `table[key]` for each key. A typed array's own `map` is several times slower. */
export function lookUp(table: Uint32Array | Int32Array, keys: Uint32Array): Uint32Array {
  const values = new Uint32Array(keys.length);
  for (let i = 0; i < keys.length; i++) values[i] = table[keys[i]];
  return values;
}

/** 0, 1, 2 and so on, `count` of them. */
export function countTo(count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}
