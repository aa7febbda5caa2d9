/** How large bundles are, and how little of them a field reads. */
import { GENERATOR_NAMES } from "../../bake/sources/generators/mod.ts";
import { summaryOf } from "../../cli/bundle_summary.ts";
import { size } from "../../cli/format.ts";
import type { Camera } from "../../runtime/camera.ts";
import { SceneRenderer } from "../../runtime/scene_renderer.ts";
import { createField } from "../field.ts";
import { buildChain, encodedBytes } from "../lod_chain.ts";
import { gpu, openSubject, target } from "../subject.ts";
import { claim, percent, printHeader, printRow } from "../table.ts";

/** What meshoptimizer's chain of levels takes on scans. */
const MOST_BYTES_PER_TRIANGLE = 4.7;
const MOST_FAR_SHARE = 0.15;
const FAR: Camera["position"] = [0, 30, 50];

/** One row for each model. */
export async function printBytes(models: string[]): Promise<void> {
  const views = [`read from (${FAR.join(", ")})`, "read from the field's camera"];
  printHeader("model", "triangles", "bytes a triangle", "the peer's", "maps", "bundle", ...views);
  for (const model of models) {
    const { name, scene, asset, bundle, mesh } = await openSubject(model), { header } = bundle;
    using _ = scene;
    const { geometry, coefficients, textures } = summaryOf(header, 0).bytes;
    const perTriangle = (geometry + coefficients) / header.sourceTriangles;
    const { instances, camera } = createField(asset, header.bounds);
    using renderer = await SceneRenderer.create(gpu.device, { ...scene, instances });
    const shareFrom = async (position: Camera["position"]): Promise<number> =>
      (await renderer.settle(target, { camera: { ...camera, position } })).fetchedBytes /
      bundle.size;
    // The near view wants all that the far one does.
    const far = await shareFrom(FAR), near = await shareFrom(camera.position);
    printRow(
      name,
      header.sourceTriangles,
      claim(
        GENERATOR_NAMES.includes(model) || perTriangle <= MOST_BYTES_PER_TRIANGLE,
        perTriangle.toFixed(2),
      ),
      (encodedBytes(buildChain(mesh)) / header.sourceTriangles).toFixed(2),
      size(textures),
      size(bundle.size),
      claim(far <= MOST_FAR_SHARE, percent(far)),
      percent(near),
    );
  }
}
