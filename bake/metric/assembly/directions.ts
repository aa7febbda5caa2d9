import { List } from "../../kernel/assembly/arrays.ts";
import { sub, vec3 } from "../../kernel/assembly/vec3.ts";
import { allX, allY, allZ, combined, type Lanes, mul, storeGroup } from "./lanes.ts";

/** Directions that a Fibonacci spiral spreads over a hemisphere: E(d) = E(-d). */
export function spiralDirections(count: i32): List<v128> {
  const directions = new List<v128>(count);
  for (let i = 0; i < count; i++) {
    const z = (f32(i) + 0.5) / f32(count), angle = f32(i) * Mathf.PI * (3 - sqrt<f32>(5));
    const radius = sqrt<f32>(1 - z * z);
    directions.push(vec3(radius * Mathf.cos(angle), radius * Mathf.sin(angle), z));
  }
  return directions;
}

/** Finds E² = max |v|² - (v · d)² for each direction. Their number must be a multiple of 8. */
export function findSquaredErrors(
  directions: Lanes,
  vectors: List<v128>,
  squaredErrors: StaticArray<f32>,
): void {
  const values = vectors.values, count = vectors.length;
  // Two groups at a time, which share the work of spreading a vector over the lanes.
  for (let g = 0; g < directions.groups; g += 2) {
    const x0 = directions.xs(g), y0 = directions.ys(g), z0 = directions.zs(g);
    const x1 = directions.xs(g + 1), y1 = directions.ys(g + 1), z1 = directions.zs(g + 1);
    let most0 = f32x4.splat(0), most1 = f32x4.splat(0);
    for (let i = 0; i < count; i++) {
      const v = values[i], squared = combined(allX(v), allY(v), allZ(v), v);
      const along0 = combined(x0, y0, z0, v), along1 = combined(x1, y1, z1, v);
      most0 = f32x4.pmax(most0, sub(squared, mul(along0, along0)));
      most1 = f32x4.pmax(most1, sub(squared, mul(along1, along1)));
    }
    storeGroup(squaredErrors, g, most0);
    storeGroup(squaredErrors, g + 1, most1);
  }
}
