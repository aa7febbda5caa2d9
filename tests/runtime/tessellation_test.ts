import assert from "node:assert/strict";
import { vec3n } from "wgpu-matrix";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { drawnShapes, neighborSidesOf } from "../../bake/metric/drawn_shapes.ts";
import type { Bundle } from "../../bundle/bundle.ts";
import { type Level, sideTAt } from "../../bundle/level.ts";
import {
  apexStep,
  PATCH_UNIT,
  patternOf,
  ringRow,
  sideT,
  sideUv,
  stitchSide,
} from "../../bundle/pattern.ts";
import type { DrawnMesh, DrawnPatch } from "../../runtime/drawn_mesh.ts";
import { meshOf, rock, sphere, torus, unmatchedEdges } from "../shapes.ts";
import { camerasRound } from "../../bench/cameras.ts";
import { type Asset, assetOf, NO_TIERS, placed, Stage } from "./stage.ts";

/** Rough on one side only, so that very different levels meet. */
const chance = new Chance(3);
const LOPSIDED = sphere(16, (d) => 1 + Math.max(d[0], 0) * 0.2 * chance.fractal3(d, 2, 2));
const ASSETS = {
  lopsided: await assetOf(meshOf(LOPSIDED), { patches: 40, quality: "standard" }),
  torus: await assetOf(meshOf(torus(36, 14)), { patches: 300 }),
  paper: await assetOf(meshOf(rock(6)), { patches: 8, layout: "paper" }),
};

async function framesOf(name: keyof typeof ASSETS, instance = placed(name)): Promise<DrawnMesh[]> {
  using stage = await Stage.of(ASSETS, [instance], NO_TIERS);
  const frames: DrawnMesh[] = [];
  for (const tolerancePx of name === "paper" ? [12] : [0.5, 3, 12]) {
    for (const camera of Object.values(camerasRound(ASSETS[name].mesh, instance, 2, chance))) {
      frames.push(await stage.mesh({ camera, tolerancePx, cull: false }));
    }
  }
  return frames;
}

const FRAMES = {
  lopsided: await framesOf("lopsided"),
  torus: await framesOf("torus"),
  paper: await framesOf("paper"),
};

function volumeOf({ positions, indices }: DrawnMesh): number {
  let sum = 0;
  for (let i = 0; i < indices.length; i += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => positions.subarray(3 * indices[i + k]));
    sum += vec3n.dot(a, vec3n.cross(b, c)) / 6;
  }
  return sum;
}

/** Triangles by their corners' patch coordinates, whichever corner they start from. */
function namesOf(uvs: ArrayLike<number>, indices: ArrayLike<number>, scale = 1): string[] {
  return Array.from({ length: indices.length / 3 }, (_, t) => {
    const corners = [0, 1, 2].map((k) => 2 * indices[3 * t + k])
      .map((at) => Math.round(scale * uvs[at]) * 2 * PATCH_UNIT + Math.round(scale * uvs[at + 1]));
    const first = corners.indexOf(Math.min(...corners));
    return `${corners[first]} ${corners[(first + 1) % 3]} ${corners[(first + 2) % 3]}`;
  });
}

function indicesOf({ indices }: DrawnMesh, patch: DrawnPatch): Uint32Array {
  return indices.subarray(3 * patch.firstTriangle, 3 * patch.endTriangle);
}

async function levelsOf(bundle: Bundle): Promise<Level[][]> {
  const levels = Array.from({ length: bundle.header.patches }, (): Level[] => []);
  for (const page of bundle.pages("geometry")) {
    for (const [patch, level] of await bundle.readGeometry(page)) levels[patch][page.level] = level;
  }
  return levels;
}

/** What bundle/pattern.ts makes of a level whose sides have vertices at `sides`. */
function stitchedPattern(level: Level, sides: number[][]): string[] {
  const { factor } = level;
  const uvs = [...level.uvs], triangles = [...patternOf(factor).interior];
  const divided = [0, 1, 2].filter((side) => sides[side].length > 2);
  const isFan = factor === 1 && divided.length <= 1;
  for (const side of isFan ? [divided[0] ?? 0] : [0, 1, 2]) {
    const vertices = sides[side].map((t) => uvs.push(...sideUv(side, t)) / 2 - 1);
    const hub = [isFan ? (side + 2) % 3 : 3];
    stitchSide(
      { vertices, ts: sides[side] },
      factor === 1 ? hub : ringRow(factor, 1, side),
      (j) => sideTAt(level, side, apexStep(j, factor)),
      triangles,
    );
  }
  return namesOf(uvs, triangles);
}

/** A patch's triangles, less those that lie along one side, as a skirt's do. */
function withoutSkirts(drawn: DrawnMesh, patch: DrawnPatch): Uint32Array {
  const sideBits = indicesOf(drawn, patch).map((vertex) => {
    const u = drawn.uvs[2 * vertex], v = drawn.uvs[2 * vertex + 1];
    return Number(v === 0) | Number(u + v === 1) << 1 | Number(u === 0) << 2;
  });
  return indicesOf(drawn, patch).filter((_, i) => {
    const first = i - i % 3;
    return (sideBits[first] & sideBits[first + 1] & sideBits[first + 2]) === 0;
  });
}

/** Where some triangles have vertices along each side. */
function sidesOf(drawn: DrawnMesh, indices: Uint32Array): number[][] {
  const points = [...new Set(indices)].sort((a, b) => a - b)
    .map((vertex) => [0, 1].map((k) => PATCH_UNIT * drawn.uvs[2 * vertex + k]));
  return [0, 1, 2].map((side) =>
    points.filter(([u, v]) => [v, PATCH_UNIT - u - v, u][side] === 0)
      .map(([u, v]) => sideT(side, u, v)).sort((a, b) => a - b)
  );
}

for (const [name, frames] of Object.entries(FRAMES)) {
  const { bundle }: Asset = ASSETS[name as keyof typeof ASSETS];
  const levels = await levelsOf(bundle);

  Deno.test(`SceneRenderer leaves no edge open or turned over: ${name}`, () => {
    for (const drawn of frames) {
      assert.equal(drawn.patches.length, bundle.header.patches);
      assert.deepEqual(unmatchedEdges(drawn.positions, drawn.indices), []);
      assert.ok(volumeOf(drawn) > 0);
    }
  });

  Deno.test(`SceneRenderer stitches as bundle/pattern.ts does: ${name}`, () => {
    const factorsSeen = new Set<number>();
    for (const drawn of frames) {
      for (const patch of drawn.patches) {
        const whole = indicesOf(drawn, patch), bare = withoutSkirts(drawn, patch);
        const sides = sidesOf(drawn, bare);
        const level = levels[patch.patch].find((level) => {
          const { factor, uvs, indices } = level;
          if (indices.length > 3 * whole.length) return false;
          const expected = factor ? stitchedPattern(level, sides) : namesOf(uvs, indices);
          const actual = namesOf(drawn.uvs, factor ? bare : whole, PATCH_UNIT);
          return `${actual.sort()}` === `${expected.sort()}`;
        });
        assert.ok(level, `patch ${patch.patch} matches none of its levels`);
        if (sides.some((ts) => ts.length !== level.factor + 1)) factorsSeen.add(level.factor);
      }
    }
    assert.ok(factorsSeen.size >= 2, `only factors ${[...factorsSeen]} were stitched`);
  });

  Deno.test(`SceneRenderer draws only triangles that drawnShapes allows for: ${name}`, () => {
    const allowed = levels.map((own, patch) => {
      const isFree = bundle.header.layout === "default";
      const sides = isFree
        ? neighborSidesOf((p) => levels[p], bundle.base.twins, patch)
        : undefined;
      return own.map((_, index) => {
        const { unitUvs, indices } = drawnShapes(own, index, sides).drawn;
        return new Set(namesOf(unitUvs, indices, PATCH_UNIT));
      });
    });
    for (const drawn of frames) {
      for (const patch of drawn.patches) {
        const names = namesOf(drawn.uvs, indicesOf(drawn, patch), PATCH_UNIT);
        assert.ok(allowed[patch.patch].some((set) => names.every((name) => set.has(name))));
      }
    }
  });
}

Deno.test("SceneRenderer reaches far finer neighbours by skirts", () => {
  const skirted = FRAMES.lopsided.flatMap((drawn) =>
    drawn.patches.filter((patch) =>
      withoutSkirts(drawn, patch).length < indicesOf(drawn, patch).length
    )
  );
  assert.ok(skirted.length > 10, `only ${skirted.length} patches had skirts`);
});

Deno.test("SceneRenderer keeps a mirrored instance closed and facing outwards", async () => {
  for (const drawn of await framesOf("lopsided", placed("lopsided", [7, 8, 9], [1, -2, 0.5], 1))) {
    assert.deepEqual(unmatchedEdges(drawn.positions, drawn.indices), []);
    assert.ok(volumeOf(drawn) > 0);
  }
});
