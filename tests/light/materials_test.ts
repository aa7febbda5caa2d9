import assert from "node:assert/strict";
import type { Material, Mesh } from "../../bake/mesh.ts";
import { CODINGS } from "../../bundle/map_coding.ts";
import { mapsOf } from "../../bundle/maps.ts";
import { DEFAULT_RIG, type Light } from "../../runtime/light/rig.ts";
import { assetOf, placed, shareChanged } from "../runtime/stage.ts";
import { cube, meshOf } from "../shapes.ts";
import {
  BACKGROUND,
  bothPictures,
  halves,
  HEAD_ON,
  isNear,
  rigOf,
  seenAt,
  square,
} from "./studio.ts";

const A = [200, 40, 255, 255], B = [30, 220, 0, 0], PAIR = halves(A, B);
const { toByte } = CODINGS.srgb;

/** Both renderers must show `left` and `right`, where those are given, and the same elsewhere. */
async function assertShows(mesh: Mesh, maps: string, sides?: number[][], rig = DEFAULT_RIG) {
  const asset = await assetOf(mesh), pictures = await bothPictures({ asset }, rig);
  assert.equal(mapsOf(asset.bundle.header).join(" "), maps);
  assert.ok(shareChanged(pictures[0], pictures[1], 4) < 0.01);
  for (const pixels of pictures) {
    const seen = [seenAt(pixels, -0.8), seenAt(pixels, 0.8)];
    sides?.forEach((side, i) =>
      assert.ok(!side || isNear(seen[i], side), `${seen[i]}, not ${side}`)
    );
  }
  return pictures[0];
}

Deno.test("an unlit colour and an emissive one keep their sRGB bytes", async () => {
  await assertShows(square({ colorMap: PAIR, isUnlit: true }), "normal color", [A, B]);
  const glowing = square({ emission: [1, 1, 1], emissionMap: PAIR });
  await assertShows(glowing, "normal emission", [A, B], rigOf([]));
  const strong = square({ emission: [4, 4, 4], emissionMap: halves([64, 64, 64, 0], B) });
  const four = toByte(4 * CODINGS.srgb.values[64]);
  await assertShows(strong, "normal emission", [[four, four, four]], rigOf([]));
});

Deno.test("occlusion dims the sky by its strength, and not the lights", async () => {
  const occlusionMap = halves([255, 0, 0, 0], [0, 0, 0, 0]);
  const mesh = square({ occlusionMap, occlusionStrength: 0.75, roughness: 1 });
  const underSky = await assertShows(mesh, "normal occlusion", undefined, rigOf([], {}));
  const [open, dim] = [-0.8, 0.8].map((x) => CODINGS.srgb.values[seenAt(underSky, x)[1]]);
  assert.ok(Math.abs(dim / open - 0.25) < 0.02, `${dim / open}`);
  const lamp: Light = {
    type: "directional",
    direction: [0, 0, -1],
    color: [0.4, 0.4, 0.4],
    shadows: false,
  };
  // Lambert's 0.4, and a little from the rough highlight.
  const grey = Array(3).fill(toByte(0.404));
  await assertShows(mesh, "normal occlusion", [grey, grey], rigOf([lamp]));
});

Deno.test("roughness is a map's green and metalness its blue, and even channels are not stored", async () => {
  const lamp: Light = {
    type: "directional",
    direction: [0, 1, -1],
    color: [1, 1, 1],
    shadows: false,
  };
  const finish = { color: [0.5, 0, 0], roughness: 1, metalness: 1 } as Material;
  const packed = halves([9, 0, 255, 0], [9, 255, 0, 0]);
  // Away from its highlight a mirror is all but black, and a matt surface has Lambert's cosine.
  const sides = [[toByte(0.012), 0, 0], [
    toByte(0.5 * Math.SQRT1_2 + 0.01),
    toByte(0.01),
    toByte(0.01),
  ]];
  const mesh = square({
    ...finish,
    roughnessMap: packed,
    metalnessMap: packed,
    occlusionMap: packed,
  });
  const pixels = await assertShows(mesh, "normal roughness metalness", undefined, rigOf([lamp]));
  sides.forEach((side, i) => assert.ok(isNear(seenAt(pixels, 1.6 * i - 0.8), side, 6)));
});

Deno.test("a map follows its own transform and set of uvs", async () => {
  const unlit = (more: object) => ({ colorMap: halves(A, B, more), isUnlit: true });
  await assertShows(square(unlit({ transform: [-1, 0, 1, 0, 1, 0] })), "normal color", [B, A]);
  const secondUvs = Float32Array.of(1, 0, 1, 1, 0, 1, 0, 0);
  await assertShows(square(unlit({ usesSecondUvs: true }), { secondUvs }), "normal color", [B, A]);
  const squares = await assertShows(square(unlit({ isPixelated: true })), "normal color");
  assert.ok(isNear(seenAt(squares, -0.05), A) && isNear(seenAt(squares, 0.05), B));
});

Deno.test("a normal map leans along the file's tangents, where it has them", async () => {
  const lamp: Light = {
    type: "directional",
    direction: [0, -1, 0],
    color: [1, 1, 1],
    shadows: false,
  };
  // Green leans a normal 45° towards the bitangent, which the uvs put at +y, under the lamp.
  const leaning = [128, 218, 218, 255],
    material = { normalMap: halves(leaning, leaning), roughness: 1 };
  const lit = Array(3).fill(toByte(0.69));
  for (const [w, side] of [[0, lit], [1, lit], [-1, [0, 0, 0]]] as const) {
    const tangents = Float32Array.from({ length: 16 }, (_, i) => [1, 0, 0, w][i % 4]);
    await assertShows(square(material, { tangents }), "normal", [side, side], rigOf([lamp]));
  }
});

Deno.test("a texture that is tiled over one large face keeps more texels than a tile has", async () => {
  const stripes = halves([0, 0, 0, 255], [255, 255, 255, 255], { wrapU: "repeat" });
  // 1,600 texels across. From close by, its height shows ten stripes.
  const uvs = square().uvs!.map((value, i) => i % 2 ? value : 800 * value);
  const asset = await assetOf(square({ colorMap: stripes, isUnlit: true }, { uvs }), {
    quality: "standard",
  });
  assert.equal(asset.bundle.header.sourceTriangles, 2);
  const camera = { position: [0.3, 0.2, 0.0125], target: [0.3, 0.2, 0], fov: 90 } as never;
  const [drawn] = await bothPictures({ asset }, DEFAULT_RIG, { camera });
  const row = Array.from({ length: 200 }, (_, i) => seenAt(drawn, i / 100 - 1)[0] > 188);
  assert.equal(row.filter((isLight, i) => i > 0 && isLight && !row[i - 1]).length, 10);
});

Deno.test("a cut-out ends where its alpha passes the cutoff", async () => {
  const mesh = square({ cutoutMap: PAIR, cutoff: 0.75, isUnlit: true });
  const pixels = await assertShows(mesh, "normal coverage", [[255, 255, 255], BACKGROUND]);
  // Alpha falls from 1 at x = -0.5 to 0 at x = 0.5.
  assert.deepEqual([seenAt(pixels, -0.27)[0], seenAt(pixels, -0.23)[0]], [255, BACKGROUND[0]]);
});

Deno.test("a closed model shows its inside through its cut-outs", async () => {
  const isTwoSided = async (material: Partial<Material>) => {
    const mesh = meshOf(cube(1)), uvs = mesh.positions.filter((_, i) => i % 3 < 2);
    const materials = [{ color: [1, 1, 1], doubleSided: true, ...material } as Material];
    return (await assetOf({ ...mesh, uvs, materials })).bundle.header.twoSided;
  };
  assert.deepEqual([await isTwoSided({}), await isTwoSided({ cutoutMap: PAIR, cutoff: 0.5 })], [
    false,
    true,
  ]);
});

Deno.test("each material decides whether its own back shows", async () => {
  const materials = [true, false].map((doubleSided): Material => (
    { color: [1, 0, 0], isUnlit: true, doubleSided }
  ));
  const asset = await assetOf(square({}, { materials, triangleMaterials: Uint16Array.of(0, 1) }));
  const turned = [{ ...placed("asset"), rotation: [0, 1, 0, 0] as never }];
  for (const pixels of await bothPictures({ asset }, DEFAULT_RIG, { instances: turned })) {
    assert.deepEqual([seenAt(pixels, 0.7, -0.5), seenAt(pixels, -0.7, 0.5)], [
      [255, 0, 0],
      BACKGROUND,
    ]);
  }
});

Deno.test("a spot light has its colour at its target, falls off, and ends at its angle", async () => {
  const spot: Light = {
    type: "spot",
    position: [0, 0, 1],
    target: [0, 0, 0.5],
    angle: 30,
    softness: 0,
    color: [1, 1, 1],
    shadows: false,
  };
  const asset = await assetOf(square({ roughness: 1 }));
  for (const pixels of await bothPictures({ asset }, rigOf([spot]), { camera: HEAD_ON })) {
    const lambert = (x: number) => Array(3).fill(toByte(0.253 / Math.hypot(1, x) ** 3));
    for (const x of [0, 0.55]) assert.ok(isNear(seenAt(pixels, x), lambert(x)), `${x}`);
    assert.deepEqual(seenAt(pixels, 0.6), [0, 0, 0]);
  }
});
