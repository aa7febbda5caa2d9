/** Shows that `remesh` puts fewer vertices under each kind of surface signal, taken alone. */
import { join } from "node:path";
import type { Mesh } from "../../bake/mesh.ts";
import { remesh } from "../../bake/remesh/remesh.ts";
import { surfaceSignal } from "../../viewer/perception/surface_signal.ts";
import { writePng } from "../../viewer/picture.ts";
import { gpu } from "../subject.ts";
import { claim, printHeader, printRow } from "../table.ts";
import { photograph, sideBySide, wireframe } from "./remeshing/pictures.ts";
import { countSides, DOME, FRONT, SIGNALS } from "./remeshing/signals.ts";

const VERTICES = 2000;
const GAMMAS = [0, 1, 2];
const PANEL_SIZE = 512;
/** With no signal, the ratio of the two sides is this near to 1. With one, it is further below. */
const NOISE = 0.1;

/** Each picture in `folder` has the lit source, and then the mesh at each perceptual gamma. */
export async function benchRemeshing(folder: string): Promise<void> {
  await Deno.mkdir(folder, { recursive: true });
  printHeader("signal", ...GAMMAS.map((gamma) => `perceptual gamma ${gamma}: under it / plain`));
  for (const [name, sceneOf] of Object.entries(SIGNALS)) {
    const scene = await sceneOf(), shade = surfaceSignal(gpu.device, scene, DOME);
    const panels = [await photograph(gpu.device, scene, FRONT, PANEL_SIZE)], cells = [];
    for (const perceptualGamma of GAMMAS) {
      const options = { vertices: VERTICES, perceptualGamma, shade };
      const { mesh } = await remesh(scene.meshes.get(DOME)!, options);
      cells.push(cellOf(mesh, name !== "none" && perceptualGamma > 0));
      panels.push(wireframe(mesh, FRONT, PANEL_SIZE));
    }
    printRow(name, ...cells);
    const { width, height, data } = sideBySide(panels);
    await writePng(join(folder, `remesh_${name.replace(" ", "_")}.png`), width, height, data);
  }
}

function cellOf(mesh: Mesh, isMasked: boolean): string {
  const { marked, plain } = countSides(mesh), ratio = marked / plain;
  const holds = isMasked ? ratio < 1 - NOISE : Math.abs(ratio - 1) <= NOISE;
  return claim(holds, `${marked} / ${plain} = ${ratio.toFixed(2)}`);
}
