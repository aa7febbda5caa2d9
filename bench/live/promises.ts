/** The promises of a fresh bake, after one revision upon another. */
import { basename } from "node:path";
import { bakeAfresh, startPool } from "../../bake/bake.ts";
import { asPending, type Mesh } from "../../bake/mesh.ts";
import { settingsOf } from "../../bake/options.ts";
import { pieceOf } from "../../bake/patching/patched_surface.ts";
import { editOf } from "../../bake/revise/edit.ts";
import { revise } from "../../bake/revise/revise.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { withSmoothNormals } from "../../bake/sources/normals.ts";
import { bytesOf, type Workpiece } from "../../bake/workpiece.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { diagonalOf } from "../../bundle/vector.ts";
import { layOut } from "../../runtime/scene/placement.ts";
import { SceneRenderer } from "../../runtime/scene_renderer.ts";
import { createTarget } from "../../viewer/picture.ts";
import { frameErrorPx } from "../../viewer/verify/frame_error.ts";
import { camerasRound } from "../cameras.ts";
import { openEdges } from "../compare.ts";
import { loadModel } from "../models.ts";
import { claim, percent, printHeader, printRow } from "../table.ts";
import { stroke } from "./editable.ts";
import { SIZE } from "./studio.ts";

const STROKES = 10;

/** Prints a row for each model. */
export async function printPromises(device: GPUDevice, models: string[]): Promise<void> {
  using pool = startPool();
  const settings = settingsOf({});
  printHeader(
    "model",
    "patches moved",
    "error at 1 px",
    "open edges",
    "triangles / a fresh bake's",
  );
  for (const model of models) {
    let mesh = await loadModel(model);
    let workpiece = await bakeAfresh(asPending(mesh), model, settings, pool);
    const chance = new Chance(1), isClosed = openEdges(mesh) === 0;
    for (let i = 0; i < STROKES; i++) {
      const positions = mesh.positions.slice();
      stroke({ positions }, Math.floor(chance.between(0, positions.length / 3)), 0.01);
      mesh = withSmoothNormals({ ...mesh, positions, normals: undefined });
      const edit = await editOf(workpiece, asPending(mesh));
      if (!edit) throw new Error(`A stroke on ${model} needs a fresh bake`);
      workpiece = await revise(edit, settings, pool);
    }
    const revised = await measure(device, mesh, workpiece);
    const fresh = await measure(
      device,
      mesh,
      await bakeAfresh(asPending(mesh), model, settings, pool),
    );
    printRow(
      basename(model),
      percent(workpiece.hasMoved!.filter(Boolean).length / workpiece.header.patches),
      claim(revised.errorPx <= 1, revised.errorPx.toFixed(3)),
      isClosed ? claim(revised.openEdges === 0, revised.openEdges) : "open",
      (revised.triangles / fresh.triangles).toFixed(2),
    );
  }
}

/** Over the camera that the model fills, and every other kind. */
async function measure(
  device: GPUDevice,
  mesh: Mesh,
  workpiece: Workpiece,
): Promise<{ errorPx: number; openEdges: number; triangles: number }> {
  const bundle = await Bundle.open(memorySource("model", bytesOf(workpiece)));
  const instances = layOut({ asset: "model" }), assets = new Map([["model", bundle]]);
  using renderer = await SceneRenderer.create(device, { assets, instances, tolerancePx: 1 });
  const piece = (patch: number) => pieceOf(workpiece.surface, patch);
  const sources = new Map([["model", {
    origin: mesh.origin,
    count: bundle.header.patches,
    piece,
  }]]);
  const radius = diagonalOf(bundle.header.bounds) / 2;
  const cameras = Object.values(camerasRound(mesh, instances[0], radius, new Chance(2)));
  const target = createTarget(device, SIZE.width, SIZE.height);
  const found = { errorPx: 0, openEdges: 0, triangles: 0 };
  for (const camera of [undefined, ...cameras]) {
    const { triangles } = await renderer.settle(target, { camera, cull: false, shading: "plain" });
    const drawn = await renderer.drawnMesh();
    found.errorPx = Math.max(found.errorPx, await frameErrorPx(drawn, sources));
    found.openEdges += openEdges(drawn);
    if (!camera) found.triangles = triangles;
  }
  target.destroy();
  return found;
}
