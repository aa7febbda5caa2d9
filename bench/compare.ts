/** The measures that the benchmarks hold frames to. */
import { firstAtPosition } from "../bake/sources/weld.ts";

/** How many edges have only one triangle, once vertices are welded by exact position. */
export function openEdges(
  { positions, indices }: { positions: Float32Array; indices: Uint32Array },
): number {
  const welded = firstAtPosition(positions);
  const edges = new Float64Array(indices.length);
  let count = 0;
  for (let i = 0; i < indices.length; i += 3) {
    const [a, b, c] = [welded[indices[i]], welded[indices[i + 1]], welded[indices[i + 2]]];
    if (a === b || b === c || c === a) continue;
    for (const [from, to] of [[a, b], [b, c], [c, a]]) {
      edges[count++] = Math.min(from, to) * welded.length + Math.max(from, to);
    }
  }
  const sorted = edges.subarray(0, count).sort();
  return sorted.filter((edge, i) => edge !== sorted[i - 1] && edge !== sorted[i + 1]).length;
}

/** How many pixels of two RGBA pictures differ at all. */
export function changedPixels(a: Uint8Array, b: Uint8Array): number {
  const [first, second] = [a, b].map(({ buffer }) => new Uint32Array(buffer));
  return first.reduce((sum, pixel, i) => sum + Number(pixel !== second[i]), 0);
}

/** The root mean square difference of two RGBA pictures' colours, out of 255. */
export function rmse(a: Uint8Array, b: Uint8Array): number {
  const sum = a.reduce((total, value, i) => i % 4 === 3 ? total : total + (value - b[i]) ** 2, 0);
  return Math.sqrt(sum / (0.75 * a.length));
}

/** The geometric mean. */
export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
