import type { Mesh } from "../../bake/mesh.ts";
import { MESH_EXTENSIONS } from "../../bake/output/write_mesh.ts";
import {
  remesh,
  REMESH_DEFAULTS,
  type Remeshed,
  type RemeshOptions,
} from "../../bake/remesh/remesh.ts";
import { MOST_DEFAULT_TEXTURE_SIZE } from "../../bake/remesh/repaint.ts";
import { requestDevice } from "../../runtime/device.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import { GpuGuard } from "../../viewer/gpu_guard.ts";
import { surfaceSignal } from "../../viewer/perception/surface_signal.ts";
import {
  loneSurroundings,
  openSurroundings,
  type Surroundings,
} from "../../viewer/perception/surroundings.ts";
import type { Command } from "../command.ts";
import { Files, saveMesh } from "../files.ts";
import { number, type Range, text, toggle } from "../flags.ts";
import { count } from "../format.ts";
import { failingAs, readSourceMesh } from "../source_mesh.ts";
import { report, showProgress, warn } from "../terminal.ts";
import { UsageError } from "../usage_error.ts";

const whole = (least: number, most: number): Range => ({
  expected: `a whole number from ${least} to ${most}`,
  has: (x) => Number.isInteger(x) && x >= least && x <= most,
});
const GAMMA: Range = { expected: "a number from 0 to 8", has: (x) => x >= 0 && x <= 8 };
/** Each takes about 15 kB of the kernel's 4 GB. */
const MOST_VERTICES = 200_000;
/** A count that is further off than this share is warned of. */
const SLACK = 0.02;

const flags = {
  out: text("F", "the mesh to write: .glb, .obj or .ply. Required"),
  vertices: number("N", whole(3, MOST_VERTICES), "how many vertices it is to have. Required"),
  scene: text("SCENE", "take the light, shadows and viewpoints from this scene"),
  asset: text("NAME", "which of the scene's assets MESH stands for"),
  "curvature-gamma": number(
    "G",
    GAMMA,
    `how strongly curvature draws vertices (default: ${REMESH_DEFAULTS.curvatureGamma})`,
  ),
  "perceptual-gamma": number(
    "G",
    GAMMA,
    `how strongly masking repels them (default: ${REMESH_DEFAULTS.perceptualGamma})`,
  ),
  "texture-size": number(
    "N",
    whole(64, 8192),
    `the side of maps that are baked anew (default: as needed, up to ${MOST_DEFAULT_TEXTURE_SIZE})`,
  ),
  json: toggle("print the figures as one JSON object"),
};

/** Samples a mesh anew. */
export const command: Command<typeof flags> = {
  operand: "MESH",
  about: `\
Makes a new mesh of well-shaped triangles, with more vertices where the surface curves and fewer
where pattern, bumps, bright light, shadows or reflections hide errors. With both gammas at 0 they
are spread evenly. Textures that have seams, and vertex colours, are baked into a new atlas.

MESH is a mesh (.glb .gltf .obj .ply .stl), a heightmap or a generator's name.`,
  flags,

  async run(location, values) {
    const { out, vertices, scene, asset } = values, name = withoutPassword(location);
    if (!out) throw new UsageError("remesh needs --out F");
    if (!vertices) throw new UsageError("remesh needs --vertices N");
    if (!scene !== !asset) throw new UsageError("--scene and --asset need each other");
    const files = new Files();
    await files.willWrite("--out", out, MESH_EXTENSIONS);
    const mesh = await readSourceMesh("remesh", location, files);
    const surroundings = scene
      ? await openSurroundings(scene, files, new Map([[asset!, mesh]]))
      : loneSurroundings(name, mesh);
    await files.checkApart();

    const work = timedRemesh(mesh, surroundings, asset ?? name, {
      vertices,
      curvatureGamma: values["curvature-gamma"],
      perceptualGamma: values["perceptual-gamma"],
      textureSize: values["texture-size"],
      onStage: (stage, fraction) => showProgress(`Remeshing ${name}`, stage, fraction),
    });
    const made = await failingAs(`Cannot remesh ${name}`, work);
    await saveMesh(files, out, made.mesh);

    if (made.specks > 0) {
      warn(
        `${out} lacks ${count(made.specks)} tiny separate parts, whose vertices the rest needed.`,
      );
    }
    if (Math.abs(made.vertices - vertices) > SLACK * vertices) {
      const cause = made.vertices > vertices
        ? "its separate parts, holes and handles need that many"
        : "its triangles are too thin to hold more";
      warn(`${out} has ${count(made.vertices)} vertices, not ${count(vertices)}: ${cause}.`);
    }
    const { seconds, isRepainted: rebaked } = made, triangles = made.mesh.indices.length / 3;
    report(
      values.json,
      { triangles, vertices: made.vertices, rebaked, seconds },
      `Wrote ${out}: ${count(made.vertices)} vertices and ${count(triangles)} triangles` +
        `${rebaked ? ", with new maps," : ""} in ${seconds.toFixed(1)} s`,
    );
  },
};

/** Only the surface signal needs a GPU. */
async function timedRemesh(
  mesh: Mesh,
  surroundings: Surroundings,
  asset: string,
  options: RemeshOptions,
): Promise<Remeshed & { seconds: number }> {
  const gpu = options.perceptualGamma === 0 ? undefined : await requestDevice();
  const shade = gpu && surfaceSignal(gpu.device, surroundings, asset), start = performance.now();
  const work = () => remesh(mesh, { ...options, shade });
  const made = await (gpu ? new GpuGuard(gpu.device).run(work) : work());
  return { ...made, seconds: (performance.now() - start) / 1000 };
}
