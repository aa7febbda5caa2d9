/** Shows that `remesh` puts fewer vertices under each kind of surface signal, taken alone. */
import { join } from "node:path";
import type { Mesh } from "../../bake/mesh.ts";
import { remesh } from "../../bake/remesh/remesh.ts";
import { diskIo } from "../../bake/sources/source.ts";
import type { Camera } from "../../runtime/camera.ts";
import { surfaceSignal } from "../../viewer/perception/surface_signal.ts";
import { openSurroundings, type Surroundings } from "../../viewer/perception/surroundings.ts";
import { writePng } from "../../viewer/picture.ts";
import { gpu } from "../subject.ts";
import { claim, printHeader, printRow } from "../table.ts";
import { photograph, sideBySide, wireframe } from "./pictures.ts";
import { countSides, countWhere, DOME, FRONT, type Sides, SIGNALS } from "./remeshing/signals.ts";

const VERTICES = 2000;
const GAMMAS = [0, 1, 2];
const PANEL_SIZE = 512;
/** With no signal, the ratio of the two sides is this near to 1. With one, it is further below. */
const NOISE = 0.1;

const VASE_SCENE = join(import.meta.dirname!, "../../scenes/vase.json");
const VASE_CAMERA: Camera = { position: [0, 1.25, 2.5], target: [0, 0.48, 0], fov: 26 };

/** A row of the table. */
interface Study {
  name: string;
  scene: Surroundings;
  asset: string;
  camera: Camera;
  count(mesh: Mesh): Sides;
}

/** Each picture in `folder` has the lit source, and then the mesh at each perceptual gamma. */
export async function benchRemeshing(folder: string): Promise<void> {
  await Deno.mkdir(folder, { recursive: true });
  printHeader(
    "vertices under the signal / without",
    ...GAMMAS.map((it) => `perceptual gamma ${it}`),
  );
  for (const [name, sceneOf] of Object.entries(SIGNALS)) {
    await run(
      { name, scene: await sceneOf(), asset: DOME, camera: FRONT, count: countSides },
      folder,
    );
  }
  const scene = await openSurroundings(VASE_SCENE, diskIo);
  await run(
    { name: "vase", scene, asset: "vase", camera: VASE_CAMERA, count: countHalves },
    folder,
  );
}

async function run({ name, scene, asset, camera, count }: Study, folder: string): Promise<void> {
  const shade = surfaceSignal(gpu.device, scene, asset);
  const panels = [await photograph(gpu.device, scene, camera, PANEL_SIZE)], cells: string[] = [];
  for (const perceptualGamma of GAMMAS) {
    const options = { vertices: VERTICES, perceptualGamma, shade };
    const { mesh } = await remesh(scene.meshes.get(asset)!, options);
    const { marked, plain } = count(mesh), ratio = marked / plain;
    const isMasked = name !== "none" && perceptualGamma > 0;
    const holds = isMasked ? ratio < 1 - NOISE : Math.abs(ratio - 1) <= NOISE;
    cells.push(claim(holds, `${marked} / ${plain} = ${ratio.toFixed(2)}`));
    panels.push(wireframe(mesh, camera, PANEL_SIZE));
  }
  printRow(name, ...cells);
  const { width, height, data } = sideBySide(panels);
  await writePng(join(folder, `remesh_${name.replace(" ", "_")}.png`), width, height, data);
}

function countHalves(mesh: Mesh): Sides {
  return { marked: countWhere(mesh, (x) => x < 0), plain: countWhere(mesh, (x) => x > 0) };
}
