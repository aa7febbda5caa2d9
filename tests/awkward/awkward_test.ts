// Awkward files, from their bytes to their pictures on the real device.

import assert from "node:assert/strict";
import type { Vec3 } from "../../bundle/vector.ts";
import { cameraOf } from "../../runtime/scene/default_camera.ts";
import { readPixels } from "../../viewer/picture.ts";
import { drawReference } from "../../viewer/reference.ts";
import { assetOf, device, placed, shareChanged, Stage, target } from "../runtime/stage.ts";
import {
  cube,
  joined,
  lathe,
  lattice,
  moved,
  pretzel,
  rock,
  sheet,
  spoiled,
  unmatchedEdges,
} from "../shapes.ts";
import { load } from "../sources/fixtures.ts";
import { glb, type ModelFile, obj, ply, stl } from "./exporters.ts";
import { asQuads, flipped, halfRefined, roundedSoup, scaled, strewn } from "./shapes.ts";

/** What a file must give. */
interface Expected {
  triangles: number;
  mostPatches: number;
  isClosed?: boolean;
  isTwoSided?: boolean;
  /** The share of the pixels that may differ visibly from the reference's. Default 0.5%. */
  mostChanged?: number;
  shading?: "full" | "plain";
}

const ROCK = rock(12), ROCK_FACES = ROCK.faces.length;
const AS_ROCK: Expected = { triangles: ROCK_FACES, mostPatches: 300, isClosed: true };
const SHEET = sheet(24, 24, 0.2);
const AS_TWO_SHEETS: Expected = { triangles: 2 * SHEET.faces.length, mostPatches: 260 };
const REPEATED = spoiled(ROCK, 0.05, (face) => [face, face, [face[0], face[0], face[1]]]);
const REFINED = halfRefined(ROCK);
const CAN = moved(lathe(300, [[0, 0], [1, 0], [1, 1], [0, 1]]), ([x, y, z]) => [x, z, -y]);
const SURVEY: Vec3 = [500_000, 1200, -5_400_000];

const CASES: Record<string, [ModelFile, Expected]> = {
  "a soup that differs in the last digit": [obj(roundedSoup(ROCK, 5)), {
    ...AS_ROCK,
    mostChanged: 0.02,
  }],
  "T-junctions": [obj(REFINED), { ...AS_ROCK, triangles: REFINED.faces.length }],
  "some duplicate and degenerate faces": [
    obj(REPEATED),
    { ...AS_ROCK, triangles: (ROCK_FACES + REPEATED.faces.length) / 2 },
  ],
  "random winding": [stl(flipped(ROCK, 0.5)), { ...AS_ROCK, isTwoSided: true, mostChanged: 0.02 }],
  "a one-sided glTF with holes where faces are turned": [
    await glb([flipped(ROCK, 0.02)]),
    { triangles: ROCK_FACES, mostPatches: ROCK_FACES, mostChanged: 0.002 },
  ],
  "an inverted hull": [
    await glb([ROCK, flipped(scaled(ROCK, 1.05))]),
    { triangles: 2 * ROCK_FACES, mostPatches: 600, isClosed: true },
  ],
  "a sheet with another colour on its back": [await glb([SHEET, flipped(SHEET)]), AS_TWO_SHEETS],
  "quads doubled back to back": [
    obj(joined(asQuads(SHEET), flipped(asQuads(SHEET)))),
    AS_TWO_SHEETS,
  ],
  "two sheets a hair apart": [
    await glb([SHEET, flipped(scaled(SHEET, 1, [0, 0, -1e-3]))], { doubleSided: true }),
    AS_TWO_SHEETS,
  ],
  "a body among specks": [
    obj(joined(rock(19), ...strewn(cube(), 150, 0.01))),
    { triangles: 12 * 19 * 19 + 1800, mostPatches: 2200, isClosed: true },
  ],
  "the hard edges of a slab, in plain shading": [
    stl(pretzel(2, 5)),
    { triangles: 2500, mostPatches: 150, isClosed: true, shading: "plain", mostChanged: 0.001 },
  ],
  "the rim of a can of slivers": [stl(CAN), {
    triangles: 1200,
    mostPatches: 100,
    isClosed: true,
    mostChanged: 0.003,
  }],
  "a flat plane": [
    ply(lattice(30, 30, (i, j) => [i, 0, -j])),
    { triangles: 1800, mostPatches: 30, isTwoSided: true, mostChanged: 0.001 },
  ],
};

/** Checks a file against its reference and what is expected of it, and gives its picture. */
async function assertDrawn(file: ModelFile, expected: Expected): Promise<Uint8Array> {
  const { isClosed, isTwoSided = false, mostChanged = 0.005, shading = "full" } = expected;
  const { mesh } = await load(file), model = await assetOf(mesh), { header } = model.bundle;
  assert.equal(header.sourceTriangles, expected.triangles);
  assert.equal(header.twoSided, isTwoSided);
  assert.ok(header.patches <= expected.mostPatches, `${header.patches} patches`);

  const instances = [placed("model")], assets = new Map([["model", model.bundle]]);
  const camera = cameraOf({ assets, instances, tolerancePx: 1 }, target.width / target.height);
  using stage = await Stage.of({ model });
  for (const tolerancePx of [1, 6]) {
    assert.equal((await stage.settle({ camera, tolerancePx, cull: false })).saturated, 0);
    assert.ok(await stage.errorPx() <= tolerancePx);
    const { positions, indices } = await stage.renderer.drawnMesh();
    if (isClosed) assert.deepEqual(unmatchedEdges(positions, indices), []);
  }

  const pixels = await stage.pixels({ camera, shading });
  const sources = { meshes: new Map([["model", mesh]]), instances };
  await drawReference(device, target, sources, camera, {
    shading,
    cull: true,
    twoSided: () => isTwoSided,
  });
  const changed = shareChanged(pixels, await readPixels(device, target), 24);
  assert.ok(changed <= mostChanged, `${changed} of the pixels differ from the reference`);
  return pixels;
}

for (const [name, [file, expected]] of Object.entries(CASES)) {
  Deno.test(`SceneRenderer draws ${name} as the reference does`, async () => {
    await assertDrawn(file, expected);
  });
}

Deno.test("SceneRenderer draws the same picture at any size, and far from the origin", async () => {
  const expected: Expected = { ...AS_ROCK, shading: "plain", mostChanged: 0.01 };
  const usual = await assertDrawn(obj(ROCK), expected);
  const files = [
    obj(scaled(ROCK, 1e-6)),
    stl(scaled(ROCK, 1e7)),
    await glb([ROCK], { translation: SURVEY }),
  ];
  for (const file of files) {
    const changed = shareChanged(await assertDrawn(file, expected), usual, 24);
    assert.ok(changed < 0.01, `${changed} of the pixels of ${Object.keys(file)} differ`);
  }
});
