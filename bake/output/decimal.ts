/** A number in few digits, but enough to read it back to single precision. */
export function decimal(value: number): string {
  const single = Math.fround(value), short = Number(single.toPrecision(7));
  return String(Math.fround(short) === single ? short : Number(single.toPrecision(9)));
}
