/** Seeded bytes from `low` up to, but not including, `high`. No stretch is like another. */
export function noise(length: number, seed = 1, low = 0, high = 256): Uint8Array {
  return Uint8Array.from({ length }, () => {
    seed = Math.imul(seed, 1664525) + 1013904223 >>> 0;
    return low + seed / 2 ** 32 * (high - low);
  });
}
