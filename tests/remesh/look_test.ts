import assert from "node:assert/strict";
import { photograph } from "../../bench/perception/pictures.ts";
import { pictureDistance } from "../../bake/compare/picture_distance.ts";
import type { Material, Mesh, Texture } from "../../bake/mesh.ts";
import { writeMesh } from "../../bake/output/write_mesh.ts";
import { remesh } from "../../bake/remesh/remesh.ts";
import { repaint } from "../../bake/remesh/repaint.ts";
import { alphaMapOf } from "../../bake/sources/cutout.ts";
import { paint } from "../../bake/sources/generators/paint.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Camera } from "../../runtime/camera.ts";
import { joined, sheet, tiled } from "../../tools/samples/meshing.ts";
import { loneSurroundings } from "../../viewer/perception/surroundings.ts";
import { Workspace } from "../cli/workspace.ts";
import { halves, square } from "../light/studio.ts";
import { assertValidGlb } from "../output/validate.ts";
import { device } from "../runtime/stage.ts";
import { meshOf, sphere, unmatchedEdges } from "../shapes.ts";

const { cos, PI, sin } = Math;
/** The model fills the picture, as a pixel of outline would outweigh many of paint. */
const CAMERA: Camera = { position: [0, 0, 5], target: [0, 0, 0], fov: 15 };
const OPTIONS = { vertices: 300, textureSize: 128 };

const wavy = (texel: (a: number, b: number) => Vec3): Texture =>
  tiled(paint(64, 32, (u, v) => texel(sin(8 * PI * u), cos(5 * PI * v))));
const PAINTED: Material = {
  color: [1, 0.8, 0.6],
  colorMap: wavy((a, b) => [128 + 120 * a, 128 + 120 * b, 90]),
  normalMap: wavy((a, b) => [128 + 60 * b, 128 + 60 * a, 230]),
  roughness: 1,
  roughnessMap: wavy((a) => [0, 180 + 60 * a, 0]),
};

/** Its uvs' seam faces the camera. */
function globe(material: Material): Mesh {
  return sheet([32, 16], (u, v) => {
    return [sin(PI * v) * sin(2 * PI * u), cos(PI * v), sin(PI * v) * cos(2 * PI * u)];
  }, material);
}

/** Compares the pictures after a round trip through a valid GLB. `most` is an RMSE, out of 255. */
async function assertLooksAlike(source: Mesh, made: Mesh, most: number): Promise<void> {
  using space = new Workspace();
  await writeMesh(space.path("made.glb"), made);
  await assertValidGlb(space.read("made.glb"));
  const read = await loadMesh({ source: space.path("made.glb") });
  const shoot = (mesh: Mesh) => photograph(device, loneSurroundings("mesh", mesh), CAMERA, 64);
  const { rmse } = await pictureDistance(await shoot(source), await shoot(read));
  assert(rmse < most, `${rmse}`);
}

Deno.test("remesh keeps a model closed across its seam, and bakes its maps anew", async () => {
  const source = globe(PAINTED), { mesh, isRepainted } = await remesh(source, OPTIONS);
  assert(isRepainted && mesh.tangents);
  assert.deepEqual(unmatchedEdges(mesh.positions, mesh.indices), []);
  await assertLooksAlike(source, mesh, 4);
});

Deno.test("remesh keeps seamless uvs, their maps, and tangents that run against them", async () => {
  const tangents = Float32Array.from({ length: 16 }, (_, i) => [-1, 0, 0, 1][i % 4]);
  const source = square(PAINTED, { tangents }), { mesh } = await remesh(source, OPTIONS);
  assert.equal(mesh.materials[0].normalMap, PAINTED.normalMap);
  await assertLooksAlike(source, mesh, 1);
});

Deno.test("remesh bakes vertex colours that are finer than its triangles", async () => {
  const ball = meshOf(sphere(24));
  const source = { ...ball, colors: ball.positions.map((x) => 0.5 + 0.5 * sin(14 * x)) };
  const { mesh } = await remesh(source, OPTIONS);
  assert.equal(mesh.colors, undefined);
  await assertLooksAlike(source, mesh, 4);
});

Deno.test("remesh follows the line between two materials, and needs no picture for it", async () => {
  const source = square({}, {
    materials: [{ color: [1, 0, 0] }, { color: [0, 0, 1] }],
    triangleMaterials: Uint16Array.of(0, 1),
  });
  // Off the pixels' centres, which the diagonal would pass through.
  source.positions[0] = -0.9;
  const { mesh, isRepainted } = await remesh(source, OPTIONS);
  assert(!isRepainted);
  await assertLooksAlike(source, mesh, 1);
});

Deno.test("remesh bakes materials that change too often to follow", async () => {
  const ball = meshOf(sphere(12));
  const source: Mesh = {
    ...ball,
    materials: [{ color: [0.6, 0.2, 0.2] }, { color: [0.2, 0.2, 0.6] }],
    triangleMaterials: new Uint16Array(ball.indices.length / 3).map((_, t) => t >> 1 & 1),
  };
  const { mesh, isRepainted } = await remesh(source, { vertices: 100, textureSize: 256 });
  assert(isRepainted);
  await assertLooksAlike(source, mesh, 15);
});

Deno.test("remesh paints a close inner layer as the outer one, so crossings do not show", async () => {
  const inner = globe({ color: [1, 1, 1], colorMap: wavy(() => [255, 255, 255]) });
  inner.positions = inner.positions.map((it) => 0.998 * it);
  const source = joined([globe({ ...PAINTED, normalMap: undefined }), inner]);
  await assertLooksAlike(source, (await remesh(source, { ...OPTIONS, textureSize: 256 })).mesh, 4);
});

Deno.test("repaint puts a look on any mesh that follows the surface", async () => {
  const source = globe(PAINTED), bare = meshOf(sphere(6, () => 1.005));
  await assertLooksAlike(source, await repaint(source, bare, 128), 4);
});

Deno.test("repaint keeps the alpha of a cut-out and of a blended material", async () => {
  const cutoutMap = halves([255, 0, 0, 0], [255, 0, 0, 255]);
  const cut = square({ colorMap: cutoutMap, cutoutMap, cutoff: 0.5 });
  await assertLooksAlike(cut, await repaint(cut, cut, 128), 1);

  const glass = square({ colorMap: halves([0, 0, 0, 160], [0, 0, 0, 240]), opacity: 1 });
  const { data } = alphaMapOf((await repaint(glass, glass, 64)).materials[0])!.image;
  const alphas = data.filter((_, i) => i % 4 === 3).sort();
  assert.deepEqual([alphas[0], alphas.at(-1)], [160, 240]);
});
