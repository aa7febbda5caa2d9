/** Shows that `vmi` does better from a scene's viewpoints if it is told of them. */
import type { Camera } from "../../runtime/camera.ts";
import { viewMethod } from "../../viewer/perception/perceptual_methods.ts";
import { loneSurroundings } from "../../viewer/perception/surroundings.ts";
import { claim, printHeader, printRow } from "../table.ts";
import { photographs, rmseOf, sampleScene, simplified, writeSheet } from "./trials.ts";

/** The first is the paper's share, a quarter. */
const BUDGETS = [2700, 1000];
/** Of the error with the 20 cameras. */
const MOST_ERROR_SHARE = 0.75;
/** Square pictures need this much more height to hold the whole car. */
const WIDENING = 1.5;
const BEHIND: Camera = { position: [-3.6, 1.2, -4.8], target: [0, 0.75, 0], fov: 48 };

/** Each picture's rows are the source, 20 cameras and the viewpoints. The last column is the back. */
export async function benchViewpoints(folder: string): Promise<void> {
  const scene = await sampleScene("parked"), car = scene.meshes.get("car")!;
  const cameras = scene.viewpoints!.map((camera) => ({ ...camera, fov: WIDENING * camera.fov }));
  const noWall = { ...scene, instances: scene.instances.filter(({ asset }) => asset !== "wall") };
  const originals = await photographs(scene, cameras);
  const top = [...originals, ...await photographs(noWall, [BEHIND])];
  printHeader("parked.json, triangles", "RMSE, 20 cameras", "viewpoints", "ratio");
  for (const budget of BUDGETS) {
    const [round, chosen] = await Array.fromAsync(
      [loneSurroundings("car", car), scene],
      async (surroundings) => {
        const mesh = await simplified(car, budget, viewMethod("vmi", surroundings, "car"));
        const pictures = await photographs(scene, cameras, { car: mesh });
        const back = await photographs(noWall, [BEHIND], { car: mesh });
        return { row: [...pictures, ...back], rmse: await rmseOf(pictures, originals) };
      },
    );
    const ratio = chosen.rmse / round.rmse;
    printRow(
      budget,
      round.rmse.toFixed(2),
      chosen.rmse.toFixed(2),
      claim(ratio <= MOST_ERROR_SHARE, ratio.toFixed(2)),
    );
    await writeSheet(folder, `viewpoints_${budget}`, [top, round.row, chosen.row]);
  }
}
