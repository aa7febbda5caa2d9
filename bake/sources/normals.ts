// Angle-weighted vertex normals (Thürmer and Wüthrich, 1998), which do not depend on how a face was
// cut into triangles. Vertices at one position count as one, so uv seams and soups shade smoothly.

import { diagonalOf } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import type { Mesh } from "../mesh.ts";
import { nearWelds, WIDEST_GAP } from "../patching/mend/near_weld.ts";
import { gather, lookUp } from "./gather.ts";
import { firstAtPosition } from "./weld.ts";

/** Faces that meet at over 65° keep their edge: a box does, a six-sided tube and a scan do not. */
const CREASE_COSINE = Math.cos(65 * Math.PI / 180);

/** Faces within half that angle of one face cannot have a crease between them. */
const HALF_CREASE_COSINE = Math.sqrt((1 + CREASE_COSINE) / 2);

/** A unit normal for each vertex, equal for all vertices at one position, even on a crease. */
export function weldedNormals(positions: Float32Array, indices: Uint32Array): Float32Array {
  const first = firstAtPosition(positions);
  const cornerSums = lookUp(first, indices);
  const faces = measureFaces(positions, indices);
  return gather(averageNormals(faces, cornerSums, first.length), 3, first);
}

/**
 * The mesh with smooth normals wherever its own are absent or zero. Vertices on a crease are split,
 * and the copies go at the end. Triangles in different `groups` have a crease between them.
 */
export function withSmoothNormals(
  mesh: Omit<Mesh, "normals"> & { normals?: Float32Array },
  groups?: Uint32Array,
): Mesh {
  const { positions } = mesh,
    first = firstAtPosition(positions),
    exact = lookUp(first, mesh.indices);
  const gap = WIDEST_GAP * diagonalOf(boundsOf(positions, exact));
  const welded = lookUp(nearWelds({ positions, indices: exact }, gap), exact);
  const faces = { ...measureFaces(mesh.positions, mesh.indices), groups };
  const fans = findFans(faces, welded, first.length);
  const fanNormals = averageNormals(faces, fans.ofCorner, fans.count);
  const { indices, originals, vertexFans } = splitByFan(mesh.indices, fans.ofCorner, first.length);
  const normals = gather(fanNormals, 3, vertexFans);
  if (mesh.normals) {
    const own = gather(mesh.normals, 3, originals);
    for (let i = 0; i < own.length; i += 3) {
      if (own[i] || own[i + 1] || own[i + 2]) normals.set(own.subarray(i, i + 3), i);
    }
  }
  return {
    ...mesh,
    indices,
    normals,
    positions: gather(mesh.positions, 3, originals),
    uvs: mesh.uvs && gather(mesh.uvs, 2, originals),
    tangents: mesh.tangents && gather(mesh.tangents, 4, originals),
    secondUvs: mesh.secondUvs && gather(mesh.secondUvs, 2, originals),
    colors: mesh.colors && gather(mesh.colors, 3, originals),
  };
}

/** A unit normal for each triangle and an angle for each corner; all zero where it has no area. */
interface Faces {
  normals: Float32Array;
  angles: Float32Array;
  /** A smoothing group for each triangle. */
  groups?: Uint32Array;
}

function measureFaces(p: Float32Array, indices: Uint32Array): Faces {
  const normals = new Float32Array(indices.length);
  const angles = new Float32Array(indices.length);
  for (let i = 0; i < indices.length; i += 3) {
    const a = 3 * indices[i], b = 3 * indices[i + 1], c = 3 * indices[i + 2];
    const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
    const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
    const nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, nz = ux * vy - uy * vx;
    const length = Math.sqrt(nx * nx + ny * ny + nz * nz);
    if (length === 0) continue;
    normals[i] = nx / length;
    normals[i + 1] = ny / length;
    normals[i + 2] = nz / length;
    const uv = ux * vx + uy * vy + uz * vz;
    angles[i] = Math.atan2(length, uv);
    angles[i + 1] = Math.atan2(length, ux * ux + uy * uy + uz * uz - uv);
    angles[i + 2] = Math.atan2(length, vx * vx + vy * vy + vz * vz - uv);
  }
  return { normals, angles };
}

/** Adds each corner to the sum that `cornerSums` names. A sum with no direction points up. */
function averageNormals(faces: Faces, cornerSums: Uint32Array, count: number): Float32Array {
  const sums = new Float32Array(3 * count);
  for (let corner = 0; corner < cornerSums.length; corner++) {
    const face = corner - corner % 3, sum = 3 * cornerSums[corner];
    for (let k = 0; k < 3; k++) sums[sum + k] += faces.angles[corner] * faces.normals[face + k];
  }
  for (let i = 0; i < sums.length; i += 3) {
    const length = Math.sqrt(sums[i] ** 2 + sums[i + 1] ** 2 + sums[i + 2] ** 2);
    if (length === 0) sums[i + 1] = 1;
    else for (let k = 0; k < 3; k++) sums[i + k] /= length;
  }
  return sums;
}

/** Groups the corners round each welded vertex into fans that no crease crosses. */
function findFans(faces: Faces, welded: Uint32Array, vertexCount: number) {
  const firstCorner = new Int32Array(vertexCount).fill(-1);
  const nextCorner = new Int32Array(welded.length);
  const parent = new Uint32Array(welded.length);
  for (let corner = 0; corner < welded.length; corner++) {
    nextCorner[corner] = firstCorner[welded[corner]];
    firstCorner[welded[corner]] = corner;
  }
  const root = (corner: number) => {
    while (parent[corner] !== corner) corner = parent[corner] = parent[parent[corner]];
    return corner;
  };

  // The latest corner with an edge to each vertex. It counts only if it is at the current vertex.
  const cornerTowards = new Int32Array(vertexCount).fill(-1);
  const ofCorner = new Uint32Array(welded.length);
  let count = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    const start = firstCorner[vertex];
    if (start >= 0 && isNearlyFlat(faces, start, nextCorner)) {
      for (let corner = start; corner >= 0; corner = nextCorner[corner]) ofCorner[corner] = count;
      count++;
      continue;
    }

    for (let corner = start; corner >= 0; corner = nextCorner[corner]) parent[corner] = corner;
    let withArea = start;
    for (let corner = start; corner >= 0; corner = nextCorner[corner]) {
      if (faces.angles[corner] === 0) continue;
      withArea = corner;
      for (let step = 1; step < 3; step++) {
        const neighbour = welded[corner - corner % 3 + (corner + step) % 3];
        const other = cornerTowards[neighbour];
        const sharesEdge = other >= 0 && welded[other] === vertex;
        if (sharesEdge && cosineBetween(faces, corner, other) > CREASE_COSINE) {
          parent[root(corner)] = root(other);
        }
        cornerTowards[neighbour] = corner;
      }
    }
    for (let corner = start; corner >= 0; corner = nextCorner[corner]) {
      // A triangle without area has no normal of its own, so any fan will do.
      if (faces.angles[corner] === 0) parent[corner] = root(withArea);
      if (parent[corner] === corner) ofCorner[corner] = count++;
    }
    for (let corner = start; corner >= 0; corner = nextCorner[corner]) {
      ofCorner[corner] = ofCorner[root(corner)];
    }
  }
  return { ofCorner, count };
}

/** True of nearly every vertex of a scan, which spares it the search for creases. */
function isNearlyFlat(faces: Faces, start: number, nextCorner: Int32Array): boolean {
  for (let corner = nextCorner[start]; corner >= 0; corner = nextCorner[corner]) {
    if (cosineBetween(faces, start, corner) <= HALF_CREASE_COSINE) return false;
  }
  return true;
}

/** Faces of different groups count as opposite. */
function cosineBetween({ normals: n, groups }: Faces, cornerA: number, cornerB: number): number {
  const a = cornerA - cornerA % 3, b = cornerB - cornerB % 3;
  if (groups && groups[a / 3] !== groups[b / 3]) return -1;
  return n[a] * n[b] + n[a + 1] * n[b + 1] + n[a + 2] * n[b + 2];
}

/** Gives a vertex one copy for each further fan that uses it. `cornerFans` become the indices. */
function splitByFan(sourceIndices: Uint32Array, cornerFans: Uint32Array, vertexCount: number) {
  const capacity = vertexCount + sourceIndices.length;
  const originals = new Uint32Array(capacity);
  const vertexFans = new Uint32Array(capacity);
  const used = new Uint8Array(vertexCount);
  const nextCopy = new Uint32Array(capacity);
  for (let vertex = 0; vertex < vertexCount; vertex++) originals[vertex] = vertex;

  let count = vertexCount;
  const indices = cornerFans;
  for (let corner = 0; corner < indices.length; corner++) {
    const original = sourceIndices[corner], fan = cornerFans[corner];
    let vertex = original;
    if (used[original]) {
      while (vertexFans[vertex] !== fan && nextCopy[vertex] !== 0) vertex = nextCopy[vertex];
      if (vertexFans[vertex] !== fan) vertex = nextCopy[vertex] = count++;
    }
    used[original] = 1;
    originals[vertex] = original;
    vertexFans[vertex] = fan;
    indices[corner] = vertex;
  }
  return {
    indices,
    originals: originals.subarray(0, count),
    vertexFans: vertexFans.subarray(0, count),
  };
}
