// Bisects edges, the longest by some measure first. A split is decided for an edge between two points and
// made in every triangle that has the edge, whatever its uvs, so no T-junction can arise.

import { nextSide } from "../../../bundle/base_page.ts";
import type { Mesh } from "../../mesh.ts";
import { gather } from "../gather.ts";
import { NumberList } from "../number_list.ts";
import { firstAtPosition } from "../weld.ts";
import { EdgeSet } from "./edge_set.ts";

/** A mesh whose vertices, which differ across a seam, share the points that they lie at. */
export interface SeamedMesh {
  /** xyz for each point. */
  positions: Float32Array;
  /** xyz for each point: where displacement takes it. Not of unit length. */
  directions?: Float32Array;
  /** The point of each vertex. */
  points: Uint32Array;
  uvs: Float32Array;
  secondUvs?: Float32Array;
  colors?: Float32Array;
  normals?: Float32Array;
  tangents?: Float32Array;
  indices: Uint32Array;
  /** For each triangle, the coarse one that it was cut from. */
  parents: Uint32Array;
}

/** A round splits only edges over this share of the longest, so density is even at any stop. */
const ROUND_SHARE = 0.75;

/** A triangle that has a point twice, as at a sphere's pole, is left out: it could open into a fin. */
export function seamedMeshOf(mesh: Omit<Mesh, "normals"> & { uvs: Float32Array }): SeamedMesh {
  const { indices } = mesh, points = firstAtPosition(mesh.positions);
  const parents = new Uint32Array(indices.length / 3).map((_, i) => i).filter((triangle) => {
    const [a, b, c] = [0, 1, 2].map((k) => points[indices[3 * triangle + k]]);
    return a !== b && b !== c && c !== a;
  });
  const positions = mesh.positions.slice();
  const kept = new Uint32Array(3 * parents.length).map((_, i) =>
    indices[3 * parents[i / 3 | 0] + i % 3]
  );
  return { ...mesh, positions, points, indices: kept, parents };
}

/** The mesh that was cut from `coarse`, without normals. */
export function meshOf(fine: SeamedMesh, coarse: Mesh): Omit<Mesh, "normals"> {
  const { uvs, secondUvs, colors, indices } = fine, { origin, materials } = coarse;
  const positions = gather(fine.positions, 3, fine.points);
  const triangleMaterials = coarse.triangleMaterials &&
    Uint16Array.from(fine.parents, (parent) => coarse.triangleMaterials![parent]);
  return { origin, positions, uvs, secondUvs, colors, indices, materials, triangleMaterials };
}

/**
 * Splits edges until none has a `lengthOf` over 1, or `maxTriangles` would be passed. An edge is
 * named by the corner where it starts.
 */
export function subdivide(
  mesh: SeamedMesh,
  lengthOf: (mesh: SeamedMesh, corner: number) => number,
  maxTriangles: number,
): SeamedMesh {
  while (true) {
    const { indices, points } = mesh, lengths = new Float64Array(indices.length);
    for (let i = 0; i < indices.length; i++) lengths[i] = lengthOf(mesh, i);
    const longest = lengths.reduce((a, b) => Math.max(a, b), 0);
    if (longest <= 1) return mesh;

    const limit = Math.max(ROUND_SHARE * longest, 1);
    const long = new EdgeSet(mesh.positions.length / 3);
    for (let i = 0; i < indices.length; i++) {
      if (lengths[i] > limit) long.add(points[indices[i]], points[indices[nextSide(i)]]);
    }
    const splits = new Int32Array(indices.length)
      .map((_, i) => long.find(points[indices[i]], points[indices[nextSide(i)]]));
    const triangles = splits.reduce((sum, edge) => sum + (edge < 0 ? 0 : 1), indices.length / 3);
    if (triangles > maxTriangles) return mesh;
    mesh = splitEdges(mesh, long, splits, lengths);
  }
}

/** `splits` has, for the edge from each corner, its number in `pointEdges` or -1. */
function splitEdges(
  mesh: SeamedMesh,
  pointEdges: EdgeSet,
  splits: Int32Array,
  lengths: Float64Array,
): SeamedMesh {
  const vertexEdges = new EdgeSet(mesh.points.length);
  const points = new NumberList(Uint32Array);
  mesh.points.forEach((point) => points.push(point));
  const midpoints = splits.map((edge, i) => {
    if (edge < 0) return -1;
    const vertex = mesh.points.length +
      vertexEdges.add(mesh.indices[i], mesh.indices[nextSide(i)]);
    points.padTo(vertex + 1, pointEdges.vertexCount + edge);
    return vertex;
  });

  const indices = new NumberList(Uint32Array), parents = new NumberList(Uint32Array);
  const emit = (a: number, b: number, c: number) => {
    indices.push(a);
    indices.push(b);
    indices.push(c);
  };
  /** The triangle abc, halved if ab has a midpoint. */
  const emitHalves = (a: number, b: number, c: number, midpoint: number) => {
    if (midpoint < 0) return emit(a, b, c);
    emit(a, midpoint, c);
    emit(midpoint, b, c);
  };
  for (let first = 0; first < mesh.indices.length; first += 3) {
    // Cutting the longest edge first keeps triangles from growing thin.
    let i = first;
    for (let other = first + 1; other < first + 3; other++) {
      if (midpoints[other] >= 0 && (midpoints[i] < 0 || lengths[other] > lengths[i])) i = other;
    }
    const j = nextSide(i), k = nextSide(j);
    const a = mesh.indices[i], b = mesh.indices[j], c = mesh.indices[k];
    if (midpoints[i] < 0) emit(a, b, c);
    else {
      emitHalves(b, c, midpoints[i], midpoints[j]);
      emitHalves(c, a, midpoints[i], midpoints[k]);
    }
    parents.padTo(indices.length / 3, mesh.parents[first / 3]);
  }

  return {
    positions: pointEdges.withMidpoints(mesh.positions),
    directions: mesh.directions && pointEdges.withMidpoints(mesh.directions),
    points: points.view(),
    uvs: vertexEdges.withMidpoints(mesh.uvs),
    secondUvs: mesh.secondUvs && vertexEdges.withMidpoints(mesh.secondUvs),
    colors: mesh.colors && vertexEdges.withMidpoints(mesh.colors),
    normals: mesh.normals && vertexEdges.withMidpoints(mesh.normals),
    tangents: mesh.tangents && vertexEdges.withMidpoints(mesh.tangents),
    indices: indices.view(),
    parents: parents.view(),
  };
}
