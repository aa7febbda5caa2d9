// Tells the hard edges of a machined part from the roughness of a scan. Hard edges join up into
// networks with few loose ends, and stand out from the edges beside them.

import { filled, List } from "../../kernel/assembly/arrays.ts";
import { cross, dot, loadVec3, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { DisjointSets } from "../../collapse/assembly/disjoint_sets.ts";
import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";

/** A bend is one less the cosine between two faces' normals. This one is 35°. */
const SHARP_BEND: f32 = 0.18;
/** At a clean vertex, sharp edges bend this many times as much as any other: 1.7 times the angle. */
const CONTRAST: f32 = 3;
/** The share of a network's vertices that must be clean. */
const LEAST_CLEAN: f64 = 0.75;
/** Each junction costs about two patches. With fewer faces than this for each, levels gain little. */
const FACES_PER_JUNCTION = 24;

/** One halfedge of each hard edge that is not pinned. None, unless most sharp edges are hard. */
export function hardEdges(mesh: HalfedgeMesh, isPinned: StaticArray<bool>): List<i32> {
  const count = mesh.vertexCount, sharp = new List<i32>(), networks = new DisjointSets(count);
  const degree = new StaticArray<i32>(count);
  const leastSharp = filled<f32>(count, Infinity), mostSmooth = new StaticArray<f32>(count);
  for (let h = 0; h < 3 * mesh.faceCount; h++) {
    if (mesh.twin[h] < h || isPinned[mesh.origin[h]]) continue;
    const bend = bendAt(mesh, h);
    for (let end = 0; end < 2; end++) {
      const v = end == 0 ? mesh.origin[h] : mesh.target(h);
      if (bend < SHARP_BEND) mostSmooth[v] = max(mostSmooth[v], bend);
      else leastSharp[v] = min(leastSharp[v], bend);
      degree[v] += i32(bend >= SHARP_BEND);
    }
    if (bend < SHARP_BEND) continue;
    sharp.push(h);
    networks.unite(mesh.origin[h], mesh.target(h));
  }

  const cleanIn = new StaticArray<i32>(count);
  let junctions = 0;
  for (let v = 0; v < count; v++) {
    if (degree[v] == 0) continue;
    const goesOn = degree[v] > 1 || mesh.isBorder(v);
    cleanIn[networks.rootOf(v)] += i32(goesOn && leastSharp[v] > CONTRAST * mostSmooth[v]);
    junctions += i32(degree[v] != 2);
  }
  const hard = new List<i32>();
  for (let i = 0; i < sharp.length; i++) {
    const v = mesh.origin[sharp.at(i)];
    if (cleanIn[networks.rootOf(v)] >= LEAST_CLEAN * networks.sizeOf(v)) hard.push(sharp.at(i));
  }
  if (2 * hard.length < sharp.length || junctions > mesh.faceCount / FACES_PER_JUNCTION) {
    hard.length = 0;
  }
  return hard;
}

/** Zero beside a face with no area. */
function bendAt(mesh: HalfedgeMesh, h: i32): f32 {
  const from = loadVec3(mesh.positions, mesh.origin[h]);
  const edge = sub(loadVec3(mesh.positions, mesh.target(h)), from);
  const left = normalize(cross(edge, sub(loadVec3(mesh.positions, mesh.apex(h)), from)));
  const right = normalize(
    cross(sub(loadVec3(mesh.positions, mesh.apex(mesh.twin[h])), from), edge),
  );
  return dot(left, left) * dot(right, right) > 0 ? 1 - dot(left, right) : 0;
}
