/** Shows that of two equal meshes under one budget, the patterned one gets fewer triangles. */
import { shareBudget } from "../../bake/simplify/share_budget.ts";
import type { Camera } from "../../runtime/camera.ts";
import { maskedAsset } from "../../viewer/perception/perceptual_methods.ts";
import { gpu } from "../subject.ts";
import { claim, printHeader, printRow } from "../table.ts";
import { wireframe } from "./pictures.ts";
import { PANEL_SIZE, photographs, sampleScene, writeSheet } from "./trials.ts";

const ASSETS = ["plain", "patterned"];
/** The first is the paper's. */
const BUDGETS = [6000, 2000];
/** Of the plain mesh's triangles. */
const MOST_PATTERNED_SHARE = 0.85;
const BOTH: Camera = { position: [0, 1.1, 2.7], target: [0, 0.47, 0], fov: 42 };
const ONE: Camera = { ...BOTH, fov: 26 };

/** Each picture has a row for `qem` and one for `masking`: the scene, then each mesh's edges. */
export async function benchMasking(folder: string): Promise<void> {
  const scene = await sampleScene("pair");
  const masked = await Array.fromAsync(ASSETS, (asset) => maskedAsset(gpu.device, scene, asset));
  const unweighted = masked.map((sharer) => ({ ...sharer, method: { name: "qem" } as const }));
  const [even, uneven] = [
    await shareBudget(unweighted, BUDGETS),
    await shareBudget(masked, BUDGETS),
  ];
  printHeader(
    "pair.json, triangles",
    "qem: plain",
    "patterned",
    "masking: plain",
    "patterned",
    "ratio",
  );
  for (const [i, budget] of BUDGETS.entries()) {
    const counts = [...even[i], ...uneven[i]].map(({ triangles }) => triangles);
    const ratio = counts[3] / counts[2];
    printRow(budget, ...counts, claim(ratio <= MOST_PATTERNED_SHARE, ratio.toFixed(2)));
    const rows = await Array.fromAsync([even[i], uneven[i]], async ([plain, patterned]) => [
      ...await photographs(scene, [BOTH], { plain: plain.mesh, patterned: patterned.mesh }),
      ...[plain, patterned].map(({ mesh }) => wireframe(mesh, ONE, PANEL_SIZE)),
    ]);
    await writeSheet(folder, `masking_${budget}`, rows);
  }
}
