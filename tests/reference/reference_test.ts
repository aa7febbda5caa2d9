import assert from "node:assert/strict";
import type { Material, Mesh, Texture } from "../../bake/mesh.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import { requestDevice } from "../../runtime/device.ts";
import type { Instance } from "../../runtime/instance.ts";
import { linearPart } from "../../runtime/instance_matrix.ts";
import { createTarget, readPixels } from "../../viewer/picture.ts";
import { drawReference } from "../../viewer/reference.ts";
import { mipChain } from "../../bake/mip_chain.ts";

const SIZE = 16;
const BACKGROUND = [22, 26, 34];
const { device } = await requestDevice();

/** A square from -1 to 1 that faces +z, with (0, 0) of its uvs at the top left. */
function square(material: Partial<Material> = {}, normal: Vec3 = [0, 0, 1]): Mesh {
  return {
    origin: [0, 0, 0],
    positions: Float32Array.of(-1, 1, 0, -1, -1, 0, 1, -1, 0, 1, 1, 0),
    normals: Float32Array.of(...normal, ...normal, ...normal, ...normal),
    uvs: Float32Array.of(0, 0, 0, 1, 1, 1, 1, 0),
    indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
    materials: [{ color: [1, 1, 1], ...material }],
  };
}

function texture(width: number, ...texels: number[][]): Texture {
  const data = new Uint8Array(texels.flatMap((texel) => [...texel, 255]));
  const image = { width, height: texels.length / width, data };
  return { image, wrapU: "clamp-to-edge", wrapV: "clamp-to-edge" };
}

/** Draws from (0, 0, 1) past `target`, where the square just fills the picture. */
async function draw(mesh: Mesh, placements: Partial<Instance>[] = [{}], {
  shading = "full" as "full" | "plain",
  cull = true,
  twoSided = false,
  target = [0, 0, 0] as Vec3,
} = {}) {
  const instances = placements.map((placement): Instance => (
    { asset: "a", position: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1], ...placement }
  ));
  const picture = createTarget(device, SIZE, SIZE);
  device.pushErrorScope("validation");
  const figures = await drawReference(
    device,
    picture,
    { meshes: new Map([["a", mesh]]), instances },
    { position: [target[0], target[1], target[2] + 1], target, fov: 90 },
    { shading, cull, twoSided: () => twoSided },
  );
  assert.equal((await device.popErrorScope())?.message, undefined);
  const pixels = await readPixels(device, picture);
  picture.destroy();
  const at = (x = SIZE / 2, y = SIZE / 2) => [...pixels.subarray(4 * (y * SIZE + x)).slice(0, 3)];
  return { ...figures, pixels, at };
}

function assertAlike(actual: ArrayLike<number>, expected: ArrayLike<number>): void {
  const gaps = Array.from(actual, (value, i) => Math.abs(value - expected[i]));
  assert.ok(Math.max(...gaps) <= 1, `channels differ by up to ${Math.max(...gaps)}`);
}

Deno.test("linearPart scales, then rotates", () => {
  // A third of a turn about (1, 1, 1) takes x to y, y to z and z to x.
  const rotation: Instance["rotation"] = [0.5, 0.5, 0.5, 0.5];
  const matrix = linearPart({ asset: "a", position: [7, 8, 9], rotation, scale: [2, 3, 4] });
  assert.deepEqual([...matrix], [0, 2, 0, 0, 0, 3, 4, 0, 0]);
});

Deno.test("mipChain averages light, and loses no texel of an odd side", () => {
  const { image } = texture(3, [255, 0, 9], [0, 0, 9], [0, 255, 9]);
  assert.deepEqual([...mipChain(image, "srgb")[1].data.slice(0, 3)], [156, 156, 9]);
  assert.deepEqual([...mipChain(image, "linear")[1].data.slice(0, 3)], [85, 85, 9]);
});

Deno.test("drawReference clears to the background when there is nothing to draw", async () => {
  const frame = await draw(square(), []);
  assert.deepEqual([frame.at(), frame.triangles, frame.residentBytes], [BACKGROUND, 0, 0]);
});

Deno.test("drawReference ignores colours in plain shading", async () => {
  // 0.06 + 0.7 * 0.48 of the light, encoded.
  const frame = await draw(square({ color: [1, 0, 0] }), [{}], { shading: "plain" });
  assertAlike(frame.at(), [169, 169, 169]);
});

Deno.test("drawReference lays an sRGB colour map from the top left", async () => {
  const colorMap = texture(2, [188, 0, 0], [0, 188, 0], [0, 0, 188], [0, 0, 0]);
  const frame = await draw(square({ colorMap }));
  assertAlike(frame.at(1, 1), (await draw(square({ color: [0.503, 0, 0] }))).at(1, 1));
  assertAlike(frame.at(14, 1), (await draw(square({ color: [0, 0.503, 0] }))).at(14, 1));
});

Deno.test("drawReference filters a colour map that is wider than the device allows", async () => {
  const width = 2 * device.limits.maxTextureDimension2D;
  const stripes = Array.from({ length: width }, (_, x) => Array(3).fill(255 * (x % 2)));
  const frame = await draw(square({ colorMap: texture(width, ...stripes) }));
  assertAlike(frame.pixels, (await draw(square({ color: [0.5, 0.5, 0.5] }))).pixels);
});

Deno.test("drawReference multiplies each triangle's material by the vertex colours", async () => {
  const frame = await draw({
    ...square(),
    uvs: undefined,
    colors: new Float32Array(12).fill(0.5),
    materials: [{ color: [1, 0, 0] }, { color: [0, 0, 1] }, { color: [0, 1, 0] }],
    triangleMaterials: Uint16Array.of(2, 0),
  });
  assertAlike(frame.at(1, 14), (await draw(square({ color: [0, 0.5, 0] }))).at(1, 14));
  assertAlike(frame.at(14, 1), (await draw(square({ color: [0.5, 0, 0] }))).at(14, 1));
});

Deno.test("drawReference leans normals along +u for red and -v for green", async () => {
  const normalMap = texture(1, [51, 204, 255]);
  for (const scale of [[1, 1, 1], [-2, 1, 0.5]] as Vec3[]) {
    const mapped = await draw(square({ normalMap, normalScale: 0.5 }), [{ scale }]);
    assertAlike(mapped.pixels, (await draw(square({}, [-0.3, 0.3, 1]), [{ scale }])).pixels);
  }
});

Deno.test("drawReference keeps the front and the normals of a mirrored, stretched instance", async () => {
  const frame = await draw(square({}, [0.8, 0, 0.6]), [{ scale: [-2, 1, 1] }]);
  assertAlike(frame.pixels, (await draw(square({}, [-0.4, 0, 0.6]))).pixels);
});

Deno.test("drawReference shows a back face only when two-sided, lit as a front", async () => {
  const turned: Partial<Instance>[] = [{ rotation: [0, 1, 0, 0] }];
  assert.deepEqual((await draw(square(), turned)).at(), BACKGROUND);
  const back = await draw(square(), turned, { twoSided: true });
  assertAlike(back.pixels, (await draw(square())).pixels);
});

Deno.test("drawReference hides the farther instance, whichever batch it is in", async () => {
  const mesh = square({}, [0.8, 0, 0.6]);
  const far: Partial<Instance> = { position: [0, 0, -1], scale: [-1, 1, 1] };
  const { pixels } = await draw(mesh);
  assert.deepEqual((await draw(mesh, [{}, far])).pixels, pixels);
  assert.deepEqual((await draw(mesh, [far, {}])).pixels, pixels);
});

Deno.test("drawReference culls instances outside the view and changes no pixel", async () => {
  const positions: Vec3[] = [[1.8, 0, 0], [2.1, 0, 0], [0, -2.1, 0], [0, 0, 1.5]];
  const placements = positions.map((position) => ({ position }));
  const culled = await draw(square(), placements);
  const all = await draw(square(), placements, { cull: false });
  assert.deepEqual([culled.triangles, all.triangles], [2, 8]);
  assert.deepEqual(culled.pixels, all.pixels);
});

Deno.test("drawReference is exact at survey coordinates", async () => {
  const mesh: Mesh = { ...square(), origin: [1e9 + 1, 0, 0] };
  const frame = await draw(mesh, [{ scale: [0.5, 0.5, 0.5] }], { target: [5e8, 0, 0] });
  const near = await draw(square(), [{ position: [0.5, 0, 0], scale: [0.5, 0.5, 0.5] }]);
  assert.deepEqual(frame.pixels, near.pixels);
});

Deno.test("drawReference draws the last part of a mesh that needs several", async () => {
  const indices = new Uint32Array(3 * (2 ** 20 + 1));
  indices.set(square().indices, indices.length - 6);
  const frame = await draw({ ...square(), indices });
  assert.equal(frame.triangles, 2 ** 20 + 1);
  assert.deepEqual(frame.pixels, (await draw(square())).pixels);
});
