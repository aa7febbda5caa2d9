// How far the map may be disturbed to make it cheaper to store. Levels cannot follow the jitter, so
// it must stay small beside the error that they have anyway, which follows the source's roughness.

import { NONE } from "../../kernel/assembly/arrays.ts";
import { add, cross, length, loadVec3, sub } from "../../kernel/assembly/vec3.ts";
import { faceOf, type HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Rails } from "./rails.ts";
import type { Tiling } from "./tiling.ts";

/** In edges, for each radian that normals spread round a vertex. */
const PER_SPREAD: f64 = 0.16;
/** Its limits, in edges. Even on a plane, a vertex that is all but on a side may be put there. */
const LEAST: f64 = 1e-5;
const MOST: f64 = 0.08;

/** For each patch, a distance on the source. */
export function leewaysOf(tiling: Tiling, rails: Rails): StaticArray<f64> {
  const mesh = tiling.layout.mesh, patchCount = tiling.layout.domain.patchCount;
  const uses = new StaticArray<f64>(patchCount), areas = new StaticArray<f64>(patchCount);
  const squaredSpreads = new StaticArray<f64>(patchCount);
  for (let node = 0; node < tiling.firstUse.length; node++) {
    let sum = f32x4.splat(0), area: f64 = 0, count: f64 = 0;
    for (let use = tiling.firstUse[node]; use != NONE; use = tiling.nextUse[use], count++) {
      const normal = areaVector(mesh, tiling.cutter.face.at(faceOf(use)));
      sum = add(sum, normal);
      area += length(normal);
    }
    if (!(area > 0)) continue;
    for (let use = tiling.firstUse[node]; use != NONE; use = tiling.nextUse[use]) {
      const patch = tiling.patchOf(use);
      uses[patch]++;
      areas[patch] += area / count;
      // A hard edge along a side is no roughness of the patch.
      if (!rails.touches(node)) squaredSpreads[patch] += max(2 * (1 - length(sum) / area), 0);
    }
  }
  const leeways = new StaticArray<f64>(patchCount);
  for (let patch = 0; patch < patchCount; patch++) {
    const count = max(uses[patch], 1), spread = sqrt(squaredSpreads[patch] / count);
    leeways[patch] = sqrt(areas[patch] / count) * max(LEAST, min(PER_SPREAD * spread, MOST));
  }
  return leeways;
}

/** The lesser of the leeways at a side. */
export function leewayAt(tiling: Tiling, leeways: StaticArray<f64>, side: i32): f64 {
  const twin = tiling.layout.domain.twin[side];
  return min(leeways[faceOf(side)], leeways[faceOf(twin == NONE ? side : twin)]);
}

function areaVector(mesh: HalfedgeMesh, face: i32): v128 {
  const a = loadVec3(mesh.positions, mesh.origin[3 * face]);
  const b = loadVec3(mesh.positions, mesh.origin[3 * face + 1]);
  return cross(sub(b, a), sub(loadVec3(mesh.positions, mesh.origin[3 * face + 2]), a));
}
