import { bareMesh } from "../../bake/output/output.ts";
import { writeMesh } from "../../bake/output/write_mesh.ts";
import { InputError } from "../../bundle/input_error.ts";
import type { FrameStats } from "../../runtime/renderer.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import type { Errors } from "../../viewer/ground_truth.ts";
import type { Command } from "../command.ts";
import { DRAW_FLAGS, SCENE_HELP } from "../draw_flags.ts";
import { Files } from "../files.ts";
import { text, toggle, type Values } from "../flags.ts";
import { count, size } from "../format.ts";
import { Stage } from "../stage.ts";
import { report } from "../terminal.ts";
import { UsageError } from "../usage_error.ts";

const flags = {
  out: text("F.png", "the picture to write"),
  reference: toggle("draw the source meshes instead, through the same camera"),
  verify: toggle("measure the real error, and exit with 1 if it breaks the bound"),
  "dump-mesh": text("F.ply", "write the triangles that the GPU drew, in world space"),
  json: toggle("print the figures as one JSON object"),
  ...DRAW_FLAGS,
};

type Figures = Omit<FrameStats, "gpuMs"> & Partial<Errors>;

/** It brings in the mesh readers and part of the baker, which a plain frame does without. */
const groundTruth = () => import("../../viewer/ground_truth.ts");

/** Draws one settled frame. */
export const command: Command<typeof flags> = {
  operand: "SCENE",
  about: `Draws one settled frame, without a window.\n\n${SCENE_HELP}`,
  flags,

  async run(location, values) {
    checkCombination(values);
    const files = new Files();
    await files.willWrite("--out", values.out, ".png");
    await files.willWrite("--dump-mesh", values["dump-mesh"], ".ply");
    using stage = await Stage.open(location, values, files);
    const figures = await (values.reference ? drawReference : drawLevels)(stage, files, values);
    report(values.json, figures, describe(figures, values));
    // The picture has coarser levels in place of the missing pages, but it is not the one asked
    // for.
    if (stage.showing.failure) throw stage.showing.failure;

    const { metric, tolerancePx } = stage.options;
    const { maxErrorPx = 0, maxWeightedErrorPx } = figures, held = maxWeightedErrorPx ?? maxErrorPx;
    if ((metric === "view" || metric === "iso") && !(held <= tolerancePx)) {
      const what = maxWeightedErrorPx === undefined ? "an error" : "a weighted error";
      throw new InputError(
        `${withoutPassword(location)} fails verification: ${what} of ` +
          `${held.toPrecision(4)} px is above the tolerance of ${tolerancePx} px`,
      );
    }
  },
};

function checkCombination(values: Values<typeof flags>): void {
  const { out, reference, verify, json, "dump-mesh": dump, shading = "full" } = values;
  if (!out && !verify && !json && !dump) {
    throw new UsageError("render needs --out F.png, or one of --verify, --dump-mesh and --json");
  }
  if (reference && (verify || dump)) {
    const other = verify ? "--verify" : "--dump-mesh";
    throw new UsageError(`${other} examines the levels that are drawn, and --reference draws none`);
  }
  if (reference && shading !== "full" && shading !== "plain") {
    throw new UsageError(`--reference draws with --shading full or plain, not ${shading}`);
  }
}

async function drawLevels(
  stage: Stage,
  files: Files,
  { out, verify, "dump-mesh": dump }: Values<typeof flags>,
): Promise<Figures> {
  const { gpuMs: _, ...figures } = await stage.settle();
  const { guard, showing: { renderer, scene } } = stage;
  if (out) await stage.savePicture(out);
  if (!verify && !dump) return figures;

  const drawn = await guard.run(() => renderer.drawnMesh());
  // Patches are not welded, but the vertices along their shared edges are equal to the bit.
  if (dump) await writeMesh(dump, bareMesh(drawn, drawn.view.eye), { extension: ".ply" });
  if (!verify) return figures;
  const { measureErrors } = await groundTruth();
  return { ...figures, ...await measureErrors(drawn, scene, files) };
}

async function drawReference(
  stage: Stage,
  files: Files,
  { out }: Values<typeof flags>,
): Promise<Figures> {
  const { guard, gpu, target, showing: { scene }, options: { shading, cull, tolerancePx } } = stage;
  const { drawSources } = await groundTruth();
  const options = { shading: shading === "plain" ? shading : "full", cull, tolerancePx } as const;
  const drawn = await guard.run(() => drawSources(gpu.device, target, scene, options, files));
  if (out) await stage.savePicture(out);
  const bundles = [...new Set(scene.assets.values())];
  const fetchedBytes = bundles.reduce((sum, bundle) => sum + bundle.fetchedBytes, 0);
  return {
    ...drawn,
    patches: 0,
    tiered: 0,
    coarsened: false,
    saturated: 0,
    dropped: 0,
    fetchedBytes,
    pendingPages: 0,
    failedPages: 0,
  };
}

function describe(figures: Figures, values: Values<typeof flags>): string {
  const { triangles, patches, saturated, residentBytes, fetchedBytes, maxErrorPx } = figures;
  const { maxWeightedErrorPx } = figures;
  const drawn = values.reference
    ? "source triangles"
    : `triangles in ${count(patches)} patches (${count(saturated)} saturated)`;
  return [
    `Drew ${count(triangles)} ${drawn}, with ${size(residentBytes)} resident` +
    (values.reference ? "" : ` from ${size(fetchedBytes)} read`),
    maxErrorPx !== undefined && `The largest error is ${maxErrorPx.toFixed(3)} px`,
    maxWeightedErrorPx !== undefined &&
    "Weights loosen the tolerance, so each patch is checked against its own. Divided by its " +
      `patch's weight, the largest error is ${maxWeightedErrorPx.toFixed(3)} px`,
    ...[values.out, values["dump-mesh"]].map((path) => path && `Wrote ${path}`),
  ].filter(Boolean).join("\n");
}
