import assert from "node:assert/strict";
import { stitchSeams } from "../../bake/maps/seams.ts";
import { createTileStores, cutPage, tileIn } from "../../bake/maps/tile_store.ts";
import { CODINGS } from "../../bundle/map_coding.ts";
import { mapPagesOf } from "../../bundle/map_page.ts";
import { type MapsInfo, sampleIndex } from "../../bundle/map_tiles.ts";
import { mapsOf, PLAIN_LOOK } from "../../bundle/maps.ts";
import { requestDevice } from "../../runtime/device.ts";
import { atlasOf, type Probe, probeAtlas } from "./probe.ts";
import { noise } from "../noise.ts";
import { twinsOf } from "./surfaces.ts";

/** An octahedron. Its patches meet at every kind of side, with equal and very unequal tops. */
const corners = Uint32Array.from(
  [[0, 1, 2], [2, 3, 0], [4, 0, 3], [0, 4, 1], [1, 5, 2], [5, 3, 2], [3, 5, 4], [5, 1, 4]].flat(),
);
const twins = twinsOf(corners);
const TOPS = Uint8Array.of(10, 10, 9, 3, 6, 6, 0, 7);
/** Stored bytes round once, and so do the sampler's weights and the probe's answer. */
const ROUNDING = 2;

/** Tiles of noise, mild enough that no texel past a diagonal is clamped. */
function noisyMaps(info: MapsInfo, stitched: boolean) {
  const stores = createTileStores(info);
  for (const map of mapsOf(info.look)) {
    stores[map].sheets.forEach((sheet, k) =>
      sheet.set(noise(sheet.length, k + map.length, 170, 200))
    );
    if (stitched) stitchSeams({ corners, twins }, info.topResolutions, stores[map]);
  }
  return {
    stores,
    pages: mapPagesOf(info).map((page) => cutPage({ store: stores[page.map], page })),
  };
}

function gpuTest(name: string, body: (device: GPUDevice) => Promise<void> | void): void {
  Deno.test(name, async () => {
    const { device } = await requestDevice();
    try {
      device.pushErrorScope("validation");
      await body(device);
      assert.equal((await device.popErrorScope())?.message, undefined);
    } finally {
      device.destroy();
    }
  });
}

function distance(a: number[], b: number[]): number {
  return Math.max(...a.map((value, c) => Math.abs(value - b[c])));
}

function onSide(side: number, t: number, resolution: number): Probe {
  return {
    patch: Math.floor(side / 3),
    uv: [[t, 0], [1 - t, t], [0, 1 - t]][side % 3],
    resolution,
  };
}

/** The greatest step across any edge, at whole resolutions and between them. */
async function widestSeam(device: GPUDevice, topResolutions: Uint8Array, stitched: boolean) {
  const info = { topResolutions, look: { ...PLAIN_LOOK, color: null } };
  const atlas = atlasOf(device, info, noisyMaps(info, stitched).pages);
  let widest = 0;
  for (let resolution = 0; resolution <= 10; resolution += 0.5) {
    const probes = [...twins].flatMap((twin, side) =>
      Array.from({ length: 24 }, (_, n) => n / 23)
        .flatMap((t) => [onSide(side, t, resolution), onSide(twin, 1 - t, resolution)])
    );
    const answers = await probeAtlas(device, atlas, probes);
    for (let n = 0; n < answers.length; n += 2) {
      widest = Math.max(widest, distance(answers[n], answers[n + 1]));
    }
  }
  return widest;
}

gpuTest("Atlas shows no seam at any resolution, once the tiles are stitched", async (device) => {
  const widest = await widestSeam(device, TOPS, true);
  assert.ok(widest <= ROUNDING, `a seam of ${widest}`);
  assert.ok(await widestSeam(device, TOPS.map((top) => top >> 1), false) > 10 * ROUNDING);
});

gpuTest("Atlas shows each tile's own samples, across pages and columns", async (device) => {
  const info = { topResolutions: noise(151, 1, 0, 8), look: { ...PLAIN_LOOK, color: null } };
  const { stores, pages } = noisyMaps(info, false);
  const atlas = atlasOf(device, info, pages);

  const probes: Probe[] = [];
  const expected: number[][] = [];
  info.topResolutions.forEach((top, patch) => {
    for (let wanted = 0; wanted <= top + 1; wanted++) {
      const k = Math.min(wanted, top), cells = 1 << k;
      for (const [i, j] of [[cells, 0], [0, cells], [cells >> 1, cells >> 2]]) {
        const at = sampleIndex(k, i, j) * 3;
        const [normal, color] = [stores.normal, stores.color]
          .map((store) => [...tileIn(store, patch, k).subarray(at, at + 3)]);
        probes.push({ patch, uv: [i / cells, j / cells], resolution: wanted });
        expected.push([...normal, ...color.map((byte) => 255 * CODINGS.srgb.values[byte])]);
      }
    }
  });
  (await probeAtlas(device, atlas, probes)).forEach((answer, n) => {
    assert.ok(distance(answer, expected[n]) <= ROUNDING, JSON.stringify(probes[n]));
  });
});

gpuTest("Atlas gives a constant colour, and keeps a stray point in its tile", async (device) => {
  const info: MapsInfo = {
    topResolutions: Uint8Array.of(4),
    look: { ...PLAIN_LOOK, color: [0.2, 0.4, 1] },
  };
  const { stores, pages } = noisyMaps(info, false);
  const probe = { patch: 0, uv: [-0.1, -0.1], resolution: 4 };
  const [answer] = await probeAtlas(device, atlasOf(device, info, pages), [probe]);
  assert.deepEqual(answer, [...tileIn(stores.normal, 0, 4).subarray(0, 3), 51, 102, 255]);
});
