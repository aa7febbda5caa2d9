import assert from "node:assert/strict";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { SAIL, Workspace } from "../cli/workspace.ts";
import { pointsOf } from "./measures.ts";

const SQUARE = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";

Deno.test("remesh takes its light from a scene, where the asset stands", async () => {
  // The sheet is turned upside down, so the light falls on its half at positive x.
  const scene = {
    assets: { sheet: { source: "square.obj" } },
    instances: [{ asset: "sheet", position: [10, 0, 0], rotation: [0, 0, 1, 0] }],
    lights: [{ type: "spot", position: [9, 0, 4], target: [9, 0, 0], angle: 14, intensity: 2 }],
    environment: { intensity: 0.2 },
  };
  using space = new Workspace({ "square.obj": SQUARE, "scene.json": JSON.stringify(scene) });
  const { triangles, vertices, rebaked, seconds } = await space.json(
    "remesh square.obj --out new.ply --vertices 300 --scene scene.json --asset sheet " +
      "--curvature-gamma 0 --perceptual-gamma 4",
  );
  const mesh = await loadMesh({ source: space.path("new.ply") });
  assert.deepEqual([triangles, vertices, rebaked], [mesh.indices.length / 3, 300, false]);
  assert(seconds > 0);
  const lit = pointsOf(mesh).filter(([x]) => x > 0).length;
  assert(lit < 0.42 * vertices, `${lit}`);
});

Deno.test("remesh names what is wrong with its input, and writes nothing", async () => {
  using space = new Workspace({
    "sail.obj": SAIL,
    "line.obj": "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3",
  });
  const cases: [string, number, RegExp][] = [
    ["sail.obj", 2, /needs --vertices N/],
    ["sail.obj --vertices 9 --asset sail", 2, /--scene and --asset need each other/],
    ["line.obj --vertices 9 --perceptual-gamma 0", 1, /line\.obj: .*area/],
  ];
  for (const [line, expected, message] of cases) {
    const { code, stderr } = await space.run(`remesh ${line} --out new.glb`);
    assert.equal(code, expected, stderr);
    assert.match(stderr, message);
  }
  assert.throws(() => space.read("new.glb"), Deno.errors.NotFound);
});
