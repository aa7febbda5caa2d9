import { firstAtPosition } from "../sources/weld.ts";

/**
 * Numbers the rows that differ in any of `columns`, which each have `width` values a row, at most
 * three. `firsts` has the first row that bears each number.
 */
export function distinctRows(
  columns: Float32Array[],
  width: number,
): { numbers: Uint32Array; firsts: number[] } {
  const [main, ...others] = columns.map((values) => firstAtPosition(asTriples(values, width)));
  const numbers = new Uint32Array(main.length), firsts: number[] = [];
  // Few rows agree with their first in the main column and not in the others.
  const variants = new Map<string, number>();
  main.forEach((first, row) => {
    const add = (): number => firsts.push(row) - 1;
    if (first === row) numbers[row] = add();
    else if (others.every((other) => other[row] === other[first])) numbers[row] = numbers[first];
    else {numbers[row] = variants.getOrInsertComputed(
        `${first} ${others.map((it) => it[row])}`,
        add,
      );}
  });
  return { numbers, firsts };
}

function asTriples(values: Float32Array, width: number): Float32Array {
  if (width === 3) return values;
  const triples = new Float32Array(3 * values.length / width);
  values.forEach((value, i) => triples[3 * Math.floor(i / width) + i % width] = value);
  return triples;
}
