// Bisects edges, the longest in texels first. A split is decided for an edge between two points and
// made in every triangle that has the edge, whatever its uvs, so no T-junction can arise.

import { nextSide } from "../../../bundle/base_page.ts";
import { NumberList } from "../number_list.ts";
import { EdgeSet } from "./edge_set.ts";

/** A mesh whose vertices, which differ across a seam, share the points that they lie at. */
export interface SeamedMesh {
  /** xyz for each point. */
  positions: Float32Array;
  /** xyz for each point: where displacement takes it. Not of unit length. */
  directions: Float32Array;
  /** The point of each vertex. */
  points: Uint32Array;
  uvs: Float32Array;
  secondUvs?: Float32Array;
  colors?: Float32Array;
  indices: Uint32Array;
  /** For each triangle, the coarse one that it was cut from. */
  parents: Uint32Array;
}

/** Just over a texel's diagonal, which gives about one vertex for each texel. */
const FINEST_EDGE_TEXELS = 1.5;

/** A round splits only edges over this share of the longest, so density is even at any stop. */
const ROUND_SHARE = 0.75;

/** Splits edges until they match a picture of `size`, or `maxTriangles` would be passed. */
export function subdivide(
  mesh: SeamedMesh,
  size: { width: number; height: number },
  maxTriangles: number,
): SeamedMesh {
  while (true) {
    const lengths = edgeLengths(mesh, size.width, size.height);
    const longest = lengths.reduce((a, b) => Math.max(a, b), 0);
    if (longest <= FINEST_EDGE_TEXELS) return mesh;

    const { indices, points } = mesh;
    const limit = Math.max(ROUND_SHARE * longest, FINEST_EDGE_TEXELS);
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

/** In texels, for the edge from each corner to the next. */
function edgeLengths({ indices, uvs }: SeamedMesh, width: number, height: number): Float64Array {
  const lengths = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) {
    const a = 2 * indices[i], b = 2 * indices[nextSide(i)];
    lengths[i] = Math.sqrt(
      ((uvs[a] - uvs[b]) * width) ** 2 + ((uvs[a + 1] - uvs[b + 1]) * height) ** 2,
    );
  }
  return lengths;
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
    directions: pointEdges.withMidpoints(mesh.directions),
    points: points.view(),
    uvs: vertexEdges.withMidpoints(mesh.uvs),
    secondUvs: mesh.secondUvs && vertexEdges.withMidpoints(mesh.secondUvs),
    colors: mesh.colors && vertexEdges.withMidpoints(mesh.colors),
    indices: indices.view(),
    parents: parents.view(),
  };
}
