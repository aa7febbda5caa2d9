import assert from "node:assert/strict";
import { vec3n } from "wgpu-matrix";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import { fitQuality } from "../../bench/paper/fit_quality.ts";
import { leastEllipsoid } from "../../bench/paper/least_ellipsoid.ts";
import { type FitQuality, overestimatesOf } from "../../bench/paper/overestimates.ts";
import { leveled } from "../levels/pipeline.ts";
import { flat, levelOf, pieceFrom, surfaceOf, UNIT_GRID } from "../metric/single_patch.ts";
import { meshOf, rock } from "../shapes.ts";

function assertNear(actual: number, expected: number, tolerance = 2e-3): void {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

/** A flat level under a piece with `bumps` at its inner vertices. */
async function qualityOver(bumps: number[][]): Promise<FitQuality> {
  const piece = levelOf(
    4,
    (u, v, vertex) => vec3n.add(flat(u, v), bumps[vertex - 12] ?? [0, 0, 0]),
  );
  const where = { surface: surfaceOf(pieceFrom(piece)), grid: UNIT_GRID };
  return (await overestimatesOf(where, {
    patch: 0,
    levels: [levelOf(1, flat)],
    neighborSides: [],
  }))[0]!;
}

Deno.test("fitQuality of one vector: E is a sine, whose mean over the sphere is π/4", async () => {
  const { form, isotropic, ellipsoid } = await qualityOver([[300, -400, 1200]]);
  assertNear(isotropic.mean, 1 - Math.PI / 4);
  assertNear(isotropic.max, 1, 0.05);
  assertNear(ellipsoid.mean, 0);
  assert.ok(form.mean > 0 && form.mean < 0.02, `${form.mean}`);
});

Deno.test("fitQuality of three equal axes: the ellipsoid is a ball, and E is least at √(2/3)", async () => {
  const { isotropic, ellipsoid } = await qualityOver([[1024, 0, 0], [0, 1024, 0], [0, 0, 1024]]);
  assertNear(isotropic.max, 1 - Math.sqrt(2 / 3), 0.015);
  assertNear(ellipsoid.max, isotropic.max);
  assertNear(ellipsoid.mean, isotropic.mean);
});

Deno.test("leastEllipsoid of a box has √3 times its half-sides", () => {
  const corners = [[1, 1, 1], [1, 1, -1], [1, -1, 1], [-1, 1, 1], [0.2, 1, 0], [1, 0, 0]];
  const halves = [0.8, 0.4, 0.1];
  const shape = leastEllipsoid(
    Float32Array.from(corners.flatMap((c) => vec3n.multiply(c, halves))),
  );
  halves.forEach((half, axis) => assertNear(shape[axis] / (3 * half * half), 1, 0.01));
  for (const entry of shape.slice(3)) assertNear(entry, 0, 5e-3);
});

for (const layout of ["default", "paper"] as const) {
  Deno.test(`fitQuality finds the stored form about 5% over on a rock, in the ${layout} layout`, async () => {
    const { surface, grid, store } = await leveled(meshOf(rock(8)), 24, {
      layout,
    });
    using pool = WorkerPool.start(1);
    const rows = await fitQuality({ surface, grid, store }, pool);
    assert.equal(rows.length, store.factors.length);
    // The source's own level has no fitted form.
    for (const { form, isotropic } of store.endsInSource ? rows.slice(0, -1) : rows) {
      assert.ok(form.mean > 0 && form.mean < 0.06, `${form.mean}`);
      assert.ok(form.mean < isotropic.mean);
    }
  });
}
