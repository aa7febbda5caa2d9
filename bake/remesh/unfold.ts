/**
 * The parameter space of the surface signal. A source's own uvs may be missing, overlapping or in
 * shreds, so the source is laid on patches, and their small base mesh is unwrapped in its place.
 */
import type { Mesh, Shape } from "../mesh.ts";
import { EFFORT } from "../options.ts";
import { patchMesh } from "../patching/patch_mesh.ts";
import { patchCount, type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { gather } from "../sources/gather.ts";
import { type Atlas, atlasOf } from "./atlas.ts";
import { attributesAt } from "./interpolate.ts";

/** A mesh, cut along the sides of charts, with a place in an atlas for each vertex. */
export interface Unfolded {
  mesh: Mesh;
  /** x and y in texels, and 0. Every triangle is counter-clockwise in the picture. */
  places: Float32Array;
  width: number;
  height: number;
  /** The source's triangle that each is a part of. */
  sources: Uint32Array;
}

const PATCHES = 600;
/** Keeps one chart's pattern from masking much of the next. */
const PADDING = 3;

/** `size` is the atlas's longer side. */
export async function unfold(source: Mesh, size: number): Promise<Unfolded> {
  const surface = await patchMesh(source, { patches: PATCHES, effort: EFFORT.draft.patching });
  const atlas = await atlasOf(baseOf(surface), size, PADDING);
  const { positions, firstVertex, firstTriangle, sourceTriangles: sources } = surface;

  // A piece's vertex has a copy for each run of triangles that share one of the source's vertices.
  const indices = new Uint32Array(surface.indices.length), copyOf = new Uint32Array(indices.length);
  const triangles = new Uint32Array(indices.length), count = positions.length / 3;
  const lastCopy = new Uint32Array(count), lastVertex = new Int32Array(count).fill(-1);
  let copies = 0;
  for (let patch = 0; patch < patchCount(surface); patch++) {
    const order = isClockwise(atlas, patch) ? [0, 2, 1] : [0, 1, 2];
    for (let corner = 3 * firstTriangle[patch]; corner < 3 * firstTriangle[patch + 1]; corner++) {
      const face = corner / 3 | 0;
      const vertex = firstVertex[patch] + surface.indices[3 * face + order[corner % 3]];
      const own = vertexAt(source, sources[face], positions, vertex);
      if (own < 0 || own !== lastVertex[vertex]) {
        [copyOf[copies], triangles[copies]] = [vertex, sources[face]];
        [lastVertex[vertex], lastCopy[vertex]] = [own, copies++];
      }
      indices[corner] = lastCopy[vertex];
    }
  }

  const used = copyOf.subarray(0, copies), points = gather(positions, 3, used);
  const { origin, materials, triangleMaterials: byTriangle } = source;
  const mesh: Mesh = {
    ...attributesAt(source, points, triangles.subarray(0, copies)),
    origin,
    positions: points,
    indices,
    materials,
    triangleMaterials: byTriangle && Uint16Array.from(sources, (triangle) => byTriangle[triangle]),
  };
  const places = gather(placesOf(surface, atlas), 3, used);
  return { mesh, places, width: atlas.width, height: atlas.height, sources };
}

/** Renumbered, as the unwrapper's time goes with the square of the unused vertices at one place. */
function baseOf(surface: PatchedSurface): Shape {
  const numbers = new Map<number, number>();
  const corners = surface.corners.map((corner) => numbers.getOrInsert(corner, numbers.size));
  const positions = new Float32Array(3 * numbers.size);
  for (let patch = 0; patch < patchCount(surface); patch++) {
    const piece = pieceOf(surface, patch);
    for (let side = 0, vertex = 0; side < 3; vertex += piece.sideSegments[side++]) {
      positions.set(
        piece.positions.subarray(3 * vertex, 3 * vertex + 3),
        3 * corners[3 * patch + side],
      );
    }
  }
  return { positions, indices: corners };
}

function cornersOf({ places, indices }: Atlas, patch: number): Float32Array[] {
  const corners = indices.subarray(3 * patch, 3 * patch + 3);
  return Array.from(corners, (vertex) => places.subarray(2 * vertex, 2 * vertex + 2));
}

/** With y running down. */
function isClockwise(atlas: Atlas, patch: number): boolean {
  const [a, b, c] = cornersOf(atlas, patch);
  return (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0]);
}

function placesOf(surface: PatchedSurface, atlas: Atlas): Float32Array {
  const { uvs, firstVertex } = surface, places = new Float32Array(surface.positions.length);
  for (let patch = 0; patch < patchCount(surface); patch++) {
    const [a, b, c] = cornersOf(atlas, patch);
    for (let v = firstVertex[patch]; v < firstVertex[patch + 1]; v++) {
      for (let k = 0; k < 2; k++) {
        places[3 * v + k] = a[k] + uvs[2 * v] * (b[k] - a[k]) + uvs[2 * v + 1] * (c[k] - a[k]);
      }
    }
  }
  return places;
}

/** The vertex of a mesh's triangle that lies at one of `points`, or -1. */
function vertexAt(mesh: Mesh, triangle: number, points: Float32Array, point: number): number {
  const { positions, indices } = mesh, at = 3 * point;
  for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
    const own = 3 * indices[corner];
    const isThere = positions[own] === points[at] && positions[own + 1] === points[at + 1] &&
      positions[own + 2] === points[at + 2];
    if (isThere) return indices[corner];
  }
  return -1;
}
