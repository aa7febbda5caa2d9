import assert from "node:assert/strict";
import { ssimMap } from "../../bake/compare/ssim.ts";

const SIDE = 24, MIDDLE = 12 * SIDE + 12;
const picture = (grey: (x: number) => number) => ({
  width: SIDE,
  height: SIDE,
  data: new Uint8Array(4 * SIDE * SIDE).map((_, i) => grey((i >> 2) % SIDE)),
});
const stripes = (swing: number) => picture((x) => 100 + (x % 2 ? swing : -swing));

Deno.test("ssimMap gives the formula's values for a shift, a flattening and a negative", () => {
  const [c1, c2] = [2.55 ** 2, 7.65 ** 2];
  const cases = [
    [stripes(20), stripes(20), 1],
    [picture(() => 100), picture(() => 50), (1e4 + c1) / (12500 + c1)],
    [stripes(20), stripes(0), c2 / (400 + c2)],
    [stripes(20), stripes(-20), (c2 - 800) / (800 + c2)],
  ] as const;
  for (const [a, b, expected] of cases) {
    assert.ok(Math.abs(ssimMap(a, b)[MIDDLE] - expected) < 1e-4);
  }
});
