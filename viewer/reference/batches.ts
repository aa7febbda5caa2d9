import { mat3d, vec3d } from "wgpu-matrix";
import { boundsOf } from "../../bake/bounds.ts";
import type { Mesh } from "../../bake/mesh.ts";
import { cornersOf } from "../../bundle/vector.ts";
import type { View } from "../../runtime/camera.ts";
import type { Instance } from "../../runtime/instance.ts";
import { linearPart } from "../../runtime/instance_matrix.ts";

/** A placement is WGSL's `mat4x3f`: four columns, each padded to four floats. */
export const PLACEMENT_FLOATS = 16;
/** The most instances in one batch. */
export const MAX_BATCH_INSTANCES = 16384;
/** About a second on a software adapter, and far from any GPU's watchdog. */
const BATCH_TRIANGLES = 4e6;

/** Instances of one mesh that are drawn in one submission. */
export interface Batch {
  /** Whether the placements turn the mesh inside out, which reverses its winding. */
  mirrored: boolean;
  count: number;
  /** For each instance, the placement that takes the mesh's positions to eye-relative space. */
  data: Float32Array<ArrayBuffer>;
}

/** Places instances of `mesh`, drops those outside the view if `cull`, and batches the rest. */
export function batchesOf(mesh: Mesh, instances: Instance[], view: View, cull: boolean): Batch[] {
  const corners = cornersOf(boundsOf(mesh.positions));
  const planes = sidePlanes(view);
  const placements = instances
    .map((instance) => placementOf(instance, mesh, view))
    .filter((placement) => !cull || !isOutside(placement, corners, planes, view.halfWidth));

  const affordable = Math.ceil(BATCH_TRIANGLES / (mesh.indices.length / 3));
  const size = Math.min(affordable, MAX_BATCH_INSTANCES);
  const batches: Batch[] = [];
  for (const [mirrored, group] of Map.groupBy(placements, (m) => mat3d.determinant(m) < 0)) {
    for (let first = 0; first < group.length; first += size) {
      const members = group.slice(first, first + size);
      batches.push({ mirrored, count: members.length, data: new Float32Array(members.flat()) });
    }
  }
  return batches;
}

/** The large terms cancel here, in doubles, so that the GPU sees only small ones. */
function placementOf(instance: Instance, mesh: Mesh, view: View): number[] {
  const m = linearPart(instance);
  const linear = [m[0], m[1], m[2], 0, m[3], m[4], m[5], 0, m[6], m[7], m[8], 0];
  const fromEye = vec3d.subtract(instance.position, view.eye);
  return [...linear, ...vec3d.add(fromEye, vec3d.transformMat3(mesh.origin, linear)), 1];
}

/** Inward normals of the frustum's sides and of the plane that the eye looks out of. */
function sidePlanes({ right, up, forward, tanHalfFov }: View): Float64Array[] {
  const sides = [right, up].flatMap((axis, i) =>
    [axis, vec3d.negate(axis)].map((side) => vec3d.addScaled(side, forward, tanHalfFov[i]))
  );
  return [...sides, Float64Array.from(forward)];
}

/** The planes lie `reach` outside the eye. */
function isOutside(
  placement: number[],
  corners: number[][],
  planes: Float64Array[],
  reach: number,
): boolean {
  const placed = corners.map((corner) => vec3d.transformMat4(corner, placement));
  return planes.some((plane) => placed.every((corner) => vec3d.dot(corner, plane) < -reach));
}
