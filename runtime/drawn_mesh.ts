/** The triangles of a frame, read back from the buffers that the GPU drew them from. */
import { PATCH_UNIT } from "../bundle/pattern.ts";
import { readBuffer } from "./buffers.ts";
import type { View } from "./camera.ts";
import { type DrawnTier, readDrawnTiers } from "./drawn_tiers.ts";
import type { Buffers, Capacity } from "./frame_buffers.ts";
import type { Instance } from "./instance.ts";
import { isMirrored, linearPart } from "./instance_matrix.ts";
import { offsetOf, Records, sizeOf } from "./records.ts";
import type { ResidentScene } from "./resident_scene.ts";
import { toWorld } from "./scene/scene.ts";
import { CHOICE_IS_SATURATED } from "./shader_constants.ts";

/** One patch of one instance. Its triangles and vertices are runs of the mesh's. */
export interface DrawnPatch {
  instance: Instance;
  patch: number;
  isSaturated: boolean;
  firstTriangle: number;
  endTriangle: number;
}

/** A frame's triangles. */
export interface DrawnMesh {
  /** The view that they were chosen for. */
  view: View;
  /** xyz of each vertex, measured from the view's eye. */
  positions: Float32Array;
  /** Patch coordinates of each vertex, from 0 to 1. */
  uvs: Float32Array;
  indices: Uint32Array;
  patches: DrawnPatch[];
  /** Their copies follow the patches in the arrays, and have no patch coordinates. */
  tiers: DrawnTier[];
}

/** Reads the part of the buffers that the last frame `used`. */
export async function readDrawnMesh(
  device: GPUDevice,
  buffers: Buffers,
  used: Capacity,
  scene: ResidentScene,
  view: View,
): Promise<DrawnMesh> {
  const [vertexBytes, indexBytes, jobBytes, tiers] = await Promise.all([
    readBuffer(device, buffers.drawnVertices, used.vertices * sizeOf("DrawnVertex")),
    readBuffer(device, buffers.drawnIndices, used.triangles * 3 * Uint32Array.BYTES_PER_ELEMENT),
    readBuffer(device, buffers.jobs, used.jobs * sizeOf("Job")),
    readDrawnTiers(device, buffers, scene),
  ]);

  const inTiers = (key: "positions" | "indices"): number =>
    tiers.reduce((sum, tier) => sum + tier.copies.length * tier[key].length, 0);
  const positions = new Float32Array(3 * used.vertices + inTiers("positions"));
  const indices = new Uint32Array(3 * used.triangles + inTiers("indices"));
  indices.set(new Uint32Array(indexBytes));
  placeTiers(tiers, { view, positions, indices }, used);
  const uvs = new Float32Array(2 * used.vertices);
  const floats = new Float32Array(vertexBytes, 0);
  const shorts = new Uint16Array(vertexBytes, 0);
  const stride = sizeOf("DrawnVertex");
  const [position, uv] = [offsetOf("DrawnVertex", "x"), offsetOf("DrawnVertex", "uv")];
  for (let v = 0; v < used.vertices; v++) {
    for (let k = 0; k < 3; k++) positions[3 * v + k] = floats[(v * stride + position) / 4 + k];
    for (let k = 0; k < 2; k++) uvs[2 * v + k] = shorts[(v * stride + uv) / 2 + k] / PATCH_UNIT;
  }

  const jobs = new Records("Job", jobBytes);
  const patches: DrawnPatch[] = [];
  for (let job = 0; job < used.jobs; job++) {
    // A patch's parts and skirts follow each other.
    const isSame = (field: string): boolean => jobs.get(job, field) === jobs.get(job - 1, field);
    if (job > 0 && isSame("instance") && isSame("patchIndex")) continue;
    const firstTriangle = jobs.get(job, "firstTriangle");
    if (patches.length > 0) patches.at(-1)!.endTriangle = firstTriangle;
    patches.push({
      instance: scene.instances[jobs.get(job, "instance")],
      patch: jobs.get(job, "patchIndex"),
      isSaturated: (jobs.get(job, "flags") & CHOICE_IS_SATURATED) !== 0,
      firstTriangle,
      endTriangle: used.triangles,
    });
  }
  return { view, positions, uvs, indices, patches, tiers };
}

/** Writes every copy of some tiers after what the patches have `used`. */
function placeTiers(
  tiers: DrawnTier[],
  { view, positions, indices }: Pick<DrawnMesh, "view" | "positions" | "indices">,
  used: Capacity,
): void {
  let at = 3 * used.vertices, corner = 3 * used.triangles;
  for (const tier of tiers) {
    for (const { instance } of tier.copies) {
      const m = linearPart(instance), origin = toWorld(instance, tier.origin), own = tier.positions;
      const turn = isMirrored(instance) ? [0, 1, -1] : [0, 0, 0];
      tier.indices.forEach((vertex, i) => indices[corner + i + turn[i % 3]] = at / 3 + vertex);
      corner += tier.indices.length;
      for (let i = 0; i < own.length; i += 3) {
        for (let k = 0; k < 3; k++) {
          const turned = m[k] * own[i] + m[3 + k] * own[i + 1] + m[6 + k] * own[i + 2];
          positions[at++] = turned + (origin[k] - view.eye[k]);
        }
      }
    }
  }
}
