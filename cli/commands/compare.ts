import { extname } from "node:path";
import { errorMap } from "../../bake/compare/error_map.ts";
import { type MeshDistance, meshDistance } from "../../bake/compare/mesh_distance.ts";
import { decodePicture, isPicture } from "../../bake/compare/picture.ts";
import { differencePicture, pictureDistance } from "../../bake/compare/picture_distance.ts";
import type { Mesh } from "../../bake/mesh.ts";
import { MESH_EXTENSIONS } from "../../bake/output/write_mesh.ts";
import { openMeshFile, READABLE_EXTENSIONS } from "../../bake/sources/mesh_file.ts";
import { InputError } from "../../bundle/input_error.ts";
import { writePng } from "../../viewer/picture.ts";
import type { Command } from "../command.ts";
import { Files, saveMesh } from "../files.ts";
import { text, toggle } from "../flags.ts";
import { table } from "../format.ts";
import { report } from "../terminal.ts";

const flags = {
  out: text("F", "show where they differ: a .png, or for meshes also a .glb, .obj or .ply"),
  json: toggle("print the figures as one JSON object"),
};

interface Result {
  figures: object;
  lines: string[];
}

/** Measures how two meshes or two pictures differ. */
export const command: Command<typeof flags> = {
  operand: "A",
  secondOperand: "B",
  about: `\
Measures how two meshes or two pictures differ.

For meshes (${READABLE_EXTENSIONS.join(" ")}): the Hausdorff and RMS distances between their
surfaces, in their own units and as shares of A's diagonal. For pictures of one size: RMSE, where
white is 255, and SSIM, MS-SSIM and MS-SSIM*, which are 1 for equal pictures.`,
  flags,

  async run(a, { out, json }, b) {
    const files = new Files();
    const compare = isMesh(a) || isMesh(b) ? compareMeshes : comparePictures;
    const { figures, lines } = await compare([a, b], out, files);
    report(json, figures, lines.join("\n"));
  },
};

async function compareMeshes(
  paths: string[],
  out: string | undefined,
  files: Files,
): Promise<Result> {
  const stranger = paths.find((path) => !isMesh(path));
  if (stranger && isPicture(await files.read(stranger))) {
    throw refusal(paths, "one is a mesh and the other a picture");
  }
  await files.willWrite("--out", out, [...MESH_EXTENSIONS, ".png"]);
  const shapes = [];
  for (const source of paths) {
    const mesh = await openMeshFile({ source }, files);
    // Only its materials tell which pictures it has, and --out must not replace one.
    if (out) await mesh.complete();
    shapes.push(mesh.shape);
  }
  await files.checkApart();
  const [a, b] = shapes, distance = await meshDistance(a, b);
  if (!Number.isFinite(distance.hausdorffShare + distance.rmsShare)) {
    throw refusal(paths, `${paths[0]} is too small beside the distance between them`);
  }
  const lines = [describeDistances(distance)];
  if (!out) return { figures: distance, lines };

  // A simplified mesh's vertices often lie on its source, where they would show no error.
  const isOnA = a.indices.length >= b.indices.length;
  const redAt = (isOnA ? distance.aToB : distance.bToA).hausdorff;
  const map = await (isOnA ? errorMap(a, b, redAt) : errorMap(b, a, redAt));
  await (extname(out).toLowerCase() === ".png"
    ? savePortrait(out, map)
    : saveMesh(files, out, map));
  lines.push(`Wrote ${out}: ${paths[isOnA ? 0 : 1]}, from blue at 0 to red at ${rounded(redAt)}`);
  return { figures: { ...distance, map: { mesh: isOnA ? "a" : "b", redAt } }, lines };
}

async function comparePictures(
  paths: string[],
  out: string | undefined,
  files: Files,
): Promise<Result> {
  const pictures = [];
  for (const path of paths) {
    const bytes = await files.read(path);
    pictures.push(
      await decodePicture(bytes, path).catch((error) => {
        if (!(error instanceof InputError) || isPicture(bytes) || bytes.length === 0) throw error;
        const endings = READABLE_EXTENSIONS.join(", ");
        throw new InputError(`${error.message}, and a mesh file's name ends in one of ${endings}`);
      }),
    );
  }
  const [a, b] = pictures, sizes = pictures.map(({ width, height }) => `${width}x${height}`);
  if (sizes[0] !== sizes[1]) throw refusal(paths, `their sizes differ, ${sizes.join(" and ")}`);
  await files.willWrite("--out", out, ".png");
  await files.checkApart();

  const distance = await pictureDistance(a, b), { rmse, ssim, msSsim, msSsimStar } = distance;
  const lines = [table([
    ["RMSE", "SSIM", "MS-SSIM", "MS-SSIM*"],
    [rounded(rmse), ...[ssim, msSsim, msSsimStar].map((value) => value.toFixed(5))],
  ])];
  if (distance.scales < 5) lines.push(`At ${sizes[0]}, only ${distance.scales} of 5 scales fit`);
  if (out) {
    await writePng(out, a.width, a.height, differencePicture(a, b, distance.maxDifference).data);
    lines.push(
      `Wrote ${out}: black is equal, and the brightest differs by ` +
        rounded(distance.maxDifference),
    );
  }
  return { figures: { width: a.width, height: a.height, ...distance }, lines };
}

/** Only this needs a GPU, so only this loads the renderer. */
async function savePortrait(path: string, mesh: Mesh): Promise<void> {
  const { requestDevice } = await import("../../runtime/device.ts");
  const { drawPortrait } = await import("../../viewer/portrait.ts");
  const { width, height, data } = await drawPortrait((await requestDevice()).device, mesh);
  await writePng(path, width, height, data);
}

function describeDistances(distance: MeshDistance): string {
  const { aToB, bToA, diagonal } = distance;
  return table([
    ["", "symmetric", "of A's diagonal", "A to B", "B to A"],
    ...([["Hausdorff", "hausdorff"], ["RMS", "rms"]] as const).map(([name, key]) => [
      name,
      rounded(distance[key]),
      `${rounded(100 * distance[key] / diagonal)}%`,
      rounded(aToB[key]),
      rounded(bToA[key]),
    ]),
  ]);
}

function isMesh(path: string): boolean {
  return READABLE_EXTENSIONS.includes(extname(path).toLowerCase());
}

function refusal([a, b]: string[], cause: string): InputError {
  return new InputError(`Cannot compare ${a} with ${b}: ${cause}`);
}

function rounded(value: number): string {
  return String(Number(value.toPrecision(4)));
}
