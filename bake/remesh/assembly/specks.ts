// A scan may have thousands of specks, and more once it is cut at its non-manifold edges. Each needs
// three or four vertices however small it is, and together they would starve the body.

import { List, NONE } from "../../kernel/assembly/arrays.ts";
import { length, sub } from "../../kernel/assembly/vec3.ts";
import { DisjointSets } from "../../collapse/assembly/disjoint_sets.ts";
import type { Surface } from "./surface.ts";

/** A speck is a separate part that is at most this many spacings across. */
const LARGEST: f32 = 2;
/** There may be one for every so many vertices. */
const VERTICES_PER_SPECK = 40;
/** No more of the area goes, so a heap of gravel stays whole. */
const MOST_LOST: f32 = 0.03;

/** Removes the smallest specks, if there are too many for `vertices`. Returns how many went. */
export function dropSpecks(s: Surface, spacing: f32, vertices: i32): i32 {
  const count = s.vertexCount, parts = new DisjointSets(count);
  for (let h = 0; h < 3 * s.faceCount; h++) parts.unite(s.origin[h], s.target(h));
  const areas = new StaticArray<f32>(count), reaches = new StaticArray<f32>(count);
  let total: f64 = 0;
  for (let face = 0; face < s.faceCount; face++) {
    const area = length(s.areaVector(face));
    areas[parts.rootOf(s.origin[3 * face])] += area;
    total += area;
  }
  for (let v = 0; v < count; v++) {
    const root = parts.rootOf(v);
    reaches[root] = max(reaches[root], length(sub(s.points[v], s.points[root])));
  }

  // The bits of a positive float sort as it does.
  const specks = new List<u64>();
  for (let v = 0; v < count; v++) {
    if (parts.rootOf(v) != v || reaches[v] > LARGEST * spacing) continue;
    specks.push(u64(reinterpret<u32>(areas[v])) << 32 | u64(v));
  }
  const order = specks.toArray().sort(), isDropped = new StaticArray<bool>(count);
  let dropped = 0;
  for (let lost: f64 = 0; order.length - dropped > vertices / VERTICES_PER_SPECK; dropped++) {
    const root = i32(order[dropped]);
    lost += areas[root];
    if (lost > MOST_LOST * total) break;
    isDropped[root] = true;
  }
  for (let v = 0; v < count; v++) isDropped[v] = isDropped[parts.rootOf(v)];
  if (dropped > 0) removeParts(s, isDropped);
  return dropped;
}

/** Closes up the arrays. Nothing moves to a later place, so that is done in place. */
function removeParts(s: Surface, isDropped: StaticArray<bool>): void {
  const vertexOf = new StaticArray<i32>(s.vertexCount);
  const halfedgeOf = new StaticArray<i32>(3 * s.faceCount);
  let vertices = 0, halfedges = 0;
  for (let h = 0; h < halfedgeOf.length; h++) {
    halfedgeOf[h] = isDropped[s.origin[h]] ? NONE : halfedges++;
  }
  for (let v = 0; v < s.vertexCount; v++) {
    if (isDropped[v]) continue;
    s.points[vertices] = s.points[v];
    s.outgoing[vertices] = halfedgeOf[s.outgoing[v]];
    vertexOf[v] = vertices++;
  }
  for (let h = 0; h < halfedgeOf.length; h++) {
    const to = halfedgeOf[h];
    if (to == NONE) continue;
    s.origin[to] = vertexOf[s.origin[h]];
    s.twin[to] = s.twin[h] == NONE ? NONE : halfedgeOf[s.twin[h]];
    s.source[to / 3] = s.source[h / 3];
  }
  s.vertexCount = vertices;
  s.faceCount = halfedges / 3;
}
