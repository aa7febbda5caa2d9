import assert from "node:assert/strict";
import { lookOf } from "../../bake/maps/look.ts";
import { chooseResolutions } from "../../bake/maps/resolutions.ts";
import type { Mesh, Texture } from "../../bake/mesh.ts";
import type { PatchedSurface } from "../../bake/patching/patched_surface.ts";
import { CODINGS } from "../../bundle/map_coding.ts";
import { mapPagesOf } from "../../bundle/map_page.ts";
import { noise } from "../noise.ts";
import {
  bake,
  latticePoints,
  patchPerTriangle,
  readTile,
  textureOf,
  triangle,
} from "./surfaces.ts";

const BLACK = [0, 0, 0], WHITE = [255, 255, 255];
/** Black at corner 0, red at corner 1 and green at corner 2: red is u and green is v. */
const RAMP = { colors: Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0) };

function assertRamp(tile: (i: number, j: number) => number[]): void {
  for (const [i, j] of latticePoints(4)) {
    assert.deepEqual(tile(i, j), [i / 16, j / 16, 0].map(CODINGS.srgb.toByte), `at ${i}, ${j}`);
  }
}

function noiseTexture(size: number): Texture {
  const image = { width: size, height: size, data: noise(4 * size * size, 1) };
  return { image, wrapU: "repeat", wrapV: "repeat" };
}

/** A mesh of `triangle`'s shape, cut into a fan of `count` patches round corner 0. */
function fan(count: number, colorMap: Texture): Mesh {
  const points = [
    [0, 0],
    ...Array.from({ length: count + 1 }, (_, n) => [1 - n / count, n / count]),
  ];
  return triangle({ colorMap, normalMap: colorMap }, {
    positions: Float32Array.from(points.flatMap(([x, y]) => [x, y, 0])),
    normals: Float32Array.from(points.flatMap(() => [0, 0, 1])),
    uvs: Float32Array.from(points.flat()),
    indices: Uint32Array.from(points.slice(2).flatMap((_, n) => [0, n + 1, n + 2])),
  });
}

/** A 16-cell lattice picked from a tile so fine that it is sampled with no filter between. */
async function bakeUnfiltered(mesh: Mesh, surface?: PatchedSurface) {
  const baked = await bake(mesh, surface, { density: 4 });
  assert.equal(baked.maps.topResolutions[0], 10);
  return (map: "color" | "normal") => {
    const tile = readTile(baked, map);
    return (i: number, j: number) => tile(64 * i, 64 * j);
  };
}

Deno.test("bakeMaps samples vertex colours on the lattice, outline included", async () => {
  assertRamp((await bakeUnfiltered(triangle({}, RAMP)))("color"));
});

Deno.test("bakeMaps covers every sample of a piece with hairline and empty triangles", async () => {
  const mesh = triangle({}, RAMP);
  // A fan round corner 2, whose feet stand on, and a hair beside, lattice points.
  const feet = [0, 1e-13, 0.25 - 1e-9, 0.25, 0.25, 0.5 + 1e-15, 1 - 1e-12, 1];
  const points = [...feet.map((u) => [u, 0]), [0, 1]];
  const indices = feet.slice(1).flatMap((_, n) => [n, n + 1, feet.length]);
  const surface: PatchedSurface = {
    ...patchPerTriangle(mesh),
    sideSegments: Uint32Array.of(feet.length - 1, 1, 1),
    firstVertex: Uint32Array.of(0, points.length),
    firstTriangle: Uint32Array.of(0, feet.length - 1),
    uvs: Float64Array.from(points.flat()),
    positions: Float32Array.from(points.flatMap(([x, y]) => [x, y, 0])),
    indices: Uint32Array.from(indices),
    sourceTriangles: new Uint32Array(feet.length - 1),
  };
  assertRamp((await bakeUnfiltered(mesh, surface))("color"));
});

Deno.test("bakeMaps reports a piece that does not tile its patch", async () => {
  const surface = { ...patchPerTriangle(triangle()), uvs: Float64Array.of(0, 0, 0.5, 0, 0, 1) };
  await assert.rejects(bake(triangle(), surface), /patch 0 leaves \d+ samples uncovered/);
});

Deno.test("bakeMaps shades a source triangle with no area", async () => {
  const mesh = triangle({}, { ...RAMP, positions: Float32Array.of(0, 0, 0, 1, 0, 0, 0.25, 0, 0) });
  const baked = await bake(mesh);
  assert.deepEqual(readTile(baked, "color")(1, 0), [255, 0, 0]);
  assert.deepEqual(readTile(baked, "color")(0, 1), [137, 0, 0]);
  assert.deepEqual(readTile(baked, "normal")(0, 1), [128, 128, 255]);
});

Deno.test("bakeMaps multiplies material, map and vertex colours in linear light", async () => {
  const colorMap = textureOf([[[255, 188, 255]]]);
  const colors = Float32Array.of(1, 1, 0.25, 1, 1, 0.25, 1, 1, 0.25);
  const baked = await bake(triangle({ color: [0.5, 1, 1], colorMap }, { colors }));
  assert.deepEqual(readTile(baked, "color")(3, 5), [188, 188, 137]);
});

Deno.test("bakeMaps follows a colour map's wrap mode", async () => {
  const expected = {
    "repeat": [0, 255, 0, 255, 0, 255],
    "clamp-to-edge": [0, 0, 0, 255, 255, 255],
    "mirror-repeat": [255, 0, 0, 255, 255, 0],
  };
  // u runs from -1 to 3, so odd sixteenths of the side are the texels' centres.
  const uvs = Float32Array.of(-1, 0, 3, 0, -1, 1);
  for (const wrap of ["repeat", "clamp-to-edge", "mirror-repeat"] as const) {
    const mesh = triangle({ colorMap: textureOf([[BLACK, WHITE]], wrap) }, { uvs });
    const tile = (await bakeUnfiltered(mesh))("color");
    assert.deepEqual([1, 3, 5, 7, 9, 11].map((i) => tile(i, 0)[0]), expected[wrap], wrap);
  }
});

Deno.test("bakeMaps filters a dense checker to half the light at every resolution", async () => {
  // Every lattice point falls on the centre of a black texel.
  const uvs = Float32Array.of(0.25, 0.25, 4096.25, 0.25, 0.25, 4096.25);
  const colorMap = textureOf([[BLACK, WHITE], [WHITE, BLACK]]);
  const baked = await bake(triangle({ colorMap }, { uvs }), undefined, { density: 1e-5 });
  for (let k = 0; k <= baked.maps.topResolutions[0]; k++) {
    const tile = readTile(baked, "color", k);
    for (const [i, j] of latticePoints(k)) assert.deepEqual(tile(i, j), [188, 188, 188]);
  }
});

Deno.test("bakeMaps turns a normal map into object space, whichever way the uvs lie", async () => {
  // (2, 1, 2) / 3: along +u, along -v, and out.
  const normalMap = textureOf([[[212, 170, 212]]]);
  const normalWith = async (...uvs: number[]) =>
    readTile(await bake(triangle({ normalMap }, { uvs: Float32Array.from(uvs) })), "normal")(4, 4);
  assert.deepEqual(await normalWith(0, 1, 1, 1, 0, 0), [213, 171, 213], "upright");
  assert.deepEqual(await normalWith(1, 1, 0, 1, 1, 0), [43, 171, 213], "mirrored");
  assert.deepEqual(await normalWith(0, 0, 0, 1, 1, 0), [85, 213, 213], "turned");
  assert.deepEqual(await normalWith(0, 0, 0, 0, 0, 0), [128, 128, 255], "degenerate");
});

Deno.test("bakeMaps makes normals face as the piece does, where the winding was repaired", async () => {
  for (const z of [1, -1]) {
    const mesh = triangle({}, { normals: Float32Array.of(0, 0, z, 0, 0, z, 0, 0, z) });
    const baked = await bake(mesh, patchPerTriangle(mesh, Uint32Array.of(0, 2, 1)));
    assert.deepEqual(readTile(baked, "normal")(4, 4), [128, 128, 1]);
  }
});

Deno.test("bakeMaps gives the same bytes on any number of threads, and neighbours one edge", async () => {
  const mesh = fan(12, noiseTexture(64));
  const baked = await bake(mesh, undefined, { density: 1 / 64, threads: 1 });
  assert.deepEqual(await bake(mesh, undefined, { density: 1 / 64, threads: 3 }), baked);
  assert.partialDeepStrictEqual(baked.pages.map(({ page }) => page), mapPagesOf(baked.maps));
  for (const map of ["color", "normal"] as const) {
    const [before, after] = [0, 1].map((patch) => readTile(baked, map, 4, patch));
    for (let step = 0; step <= 16; step++) assert.deepEqual(before(0, step), after(step, 0));
  }
});

Deno.test("bakeMaps stores no colour map for one colour, and reports its progress", async () => {
  const mesh = triangle({ color: [0.5, 0.25, 1] });
  const fractions: number[] = [];
  const options = { density: 0.01, onProgress: (fraction: number) => fractions.push(fraction) };
  const { maps, pages } = await bake(mesh, undefined, options);
  assert.deepEqual(maps.look.color, [0.5, 0.25, 1]);
  assert.ok(pages.every(({ page }) => page.kind === "map" && page.map === "normal"));
  assert.deepEqual(fractions, fractions.toSorted((a, b) => a - b));
  assert.equal(fractions.at(-1), 1);
});

Deno.test("lookOf looks only at what the triangles show", () => {
  const constantColor = (mesh: Mesh) => lookOf(mesh).color;
  const materials: Mesh["materials"] = [{ color: [1, 0, 0] }, { color: [0, 1, 0] }];
  const colorMap = textureOf([[BLACK, WHITE]]);
  const of = (changes: Partial<Mesh>) => constantColor(triangle({}, changes));
  assert.deepEqual(of({ materials, triangleMaterials: Uint16Array.of(1) }), [0, 1, 0]);
  assert.deepEqual(of({ colors: new Float32Array(9).fill(0.5) }), [0.5, 0.5, 0.5]);
  assert.deepEqual(constantColor(triangle({ colorMap }, { uvs: undefined })), [1, 1, 1]);
  assert.equal(of({ materials, triangleMaterials: Uint16Array.of(0, 1) }), null);
  assert.equal(of(RAMP), null);
  assert.equal(constantColor(triangle({ colorMap })), null);
});

Deno.test("chooseResolutions follows the source's texels and the density", () => {
  const mesh = triangle({ colorMap: textureOf(Array(4).fill(Array(4).fill(WHITE))) }, {
    uvs: Float32Array.of(0, 0, 256, 0, 0, 256),
  });
  const topAt = (density: number) =>
    chooseResolutions(mesh, patchPerTriangle(mesh), density).top[0];
  assert.deepEqual([4, 1, 1 / 4, 1 / 64].map(topAt), [10, 10, 9, 7]);
});

Deno.test("chooseResolutions gives more cells to a fine pattern, and to pixel art", () => {
  const uvs = Float32Array.of(0, 0, 96, 0, 0, 96),
    smooth = textureOf(Array(4).fill(Array(4).fill(WHITE)));
  const needOf = (colorMap: Texture) => {
    const mesh = triangle({ colorMap }, { uvs });
    return chooseResolutions(mesh, patchPerTriangle(mesh), 1).needs[0];
  };
  assert.ok(needOf(noiseTexture(4)) > 2 * needOf(smooth));
  assert.ok(needOf({ ...smooth, isPixelated: true }) > 2 * needOf(smooth));
});

Deno.test("chooseResolutions keeps to the budget, and then samples more finely than it stores", () => {
  const mesh = fan(32, noiseTexture(4));
  mesh.uvs = mesh.uvs!.map((value) => 1e4 * value);
  const { top, sampling } = chooseResolutions(mesh, patchPerTriangle(mesh), 1);
  assert.deepEqual([new Set(top), new Set(sampling)], [new Set([9]), new Set([10])]);
});
