/** The unit of time that makes figures comparable between machines. */
import { MeshoptSimplifier } from "meshoptimizer/simplifier";
import type { Shape } from "../bake/mesh.ts";

const UNIT_TRIANGLES = 2000;
const UNIT_RUNS = 7;

/** The median time of one simplification to 2,000 triangles. */
export async function unitSeconds({ positions, indices }: Shape): Promise<number> {
  await MeshoptSimplifier.ready;
  const times = Array.from({ length: UNIT_RUNS }, () => {
    const start = performance.now();
    MeshoptSimplifier.simplify(indices, positions, 3, 3 * UNIT_TRIANGLES, Infinity);
    return (performance.now() - start) / 1000;
  });
  return times.sort((a, b) => a - b)[UNIT_RUNS >> 1];
}
