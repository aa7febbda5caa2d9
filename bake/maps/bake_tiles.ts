/** The host's side of the kernel in assembly/: from pieces to tiles at every resolution. */

import { CODINGS } from "../../bundle/map_coding.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import type { Mesh, Texture, Wrap } from "../mesh.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { checkpoint } from "../workers/checkpoint.ts";
import type { Counter } from "../workers/progress.ts";
import { PieceBuffers } from "./piece_buffers.ts";
import type { Resolutions } from "./resolutions.ts";
import { tileIn, type TileStore } from "./tile_store.ts";

/** The tiles of a surface, for several workers to share out. */
export interface TileWork {
  mesh: Mesh;
  surface: PatchedSurface;
  resolutions: Resolutions;
  stores: { normal: TileStore; color?: TileStore };
  /** Default: all. */
  patches?: number[];
  /** Counts the patches that some worker has taken. */
  taken: Counter;
}

interface Exports {
  createCoding(values: Pointer, bytesByRoot: Pointer): Pointer;
  createTexture(
    texels: Pointer,
    width: number,
    height: number,
    wrapU: number,
    wrapV: number,
    coding: Pointer,
  ): Pointer;
  createMaterial(
    red: number,
    green: number,
    blue: number,
    colorMap: Pointer,
    normalMap: Pointer,
    normalScale: number,
  ): Pointer;
  createSource(
    positions: Pointer,
    normals: Pointer,
    uvs: Pointer,
    colors: Pointer,
    materials: Pointer,
    triangleMaterials: Pointer,
  ): Pointer;
  createPiece(uvs: Pointer, positions: Pointer, indices: Pointer, source: Pointer): Pointer;
  createLattice(maxResolution: number, coding: Pointer, holdsNormals: boolean): Pointer;
  createRasterizer(piece: Pointer, normals: Pointer, colors: Pointer): Pointer;
  drawPiece(rasterizer: Pointer, triangleCount: number, resolution: number): number;
  reduceToTile(lattice: Pointer, resolution: number): Pointer;
}

const NULL: Pointer = 0;
const WRAPS: Wrap[] = ["repeat", "clamp-to-edge", "mirror-repeat"];

/** A coding as the kernel looks it up: it encodes 0..1, by square root. */
function codingTables(values: Float32Array, toByte: (value: number) => number) {
  const steps = 1 << 13;
  const bytesByRoot = Uint8Array.from({ length: steps + 1 }, (_, i) => toByte((i / steps) ** 2));
  return { values, bytesByRoot };
}

const SRGB = codingTables(CODINGS.color.values, CODINGS.color.toByte);
const TILE_NORMAL = codingTables(
  CODINGS.normal.values,
  (unit) => CODINGS.normal.toByte(2 * unit - 1),
);
const UNORM = codingTables(
  Float32Array.from({ length: 256 }, (_, byte) => byte / 255),
  (unit) => Math.round(unit * 255),
);

/**
 * A worker's task: takes patches until none is left, and writes their tiles to the stores. So each
 * worker copies and filters the pictures once. Outlines are not yet stitched.
 */
export async function bakeTiles(
  { mesh, surface, resolutions: { top, sampling }, stores, patches, taken }: TileWork,
): Promise<void> {
  if (Atomics.load(taken.done, 0) >= taken.total) return;
  const kernel = await Kernel.load<Exports>(new URL("./maps.wasm", import.meta.url));
  const { createLattice, createRasterizer, drawPiece, reduceToTile } = kernel.exports;

  const finest = sampling.reduce((a, b) => Math.max(a, b));
  const normals = createLattice(finest, putCoding(kernel, TILE_NORMAL), true);
  const colors = stores.color ? createLattice(finest, putCoding(kernel, SRGB), false) : NULL;
  const buffers = new PieceBuffers(kernel, mesh, surface);
  const rasterizer = createRasterizer(putPiece(kernel, mesh, buffers), normals, colors);

  const storeTiles = (lattice: Pointer, store: TileStore, patch: number): void => {
    for (let resolution = top[patch]; resolution >= 0; resolution--) {
      const tile = tileIn(store, patch, resolution);
      tile.set(kernel.view(Uint8Array, reduceToTile(lattice, resolution)).subarray(0, tile.length));
    }
  };

  for (let turn; (turn = Atomics.add(taken.done, 0, 1)) < taken.total;) {
    checkpoint();
    const patch = patches?.[turn] ?? turn, piece = pieceOf(surface, patch);
    buffers.fill(piece);
    const gaps = drawPiece(rasterizer, piece.sourceTriangles.length, sampling[patch]);
    if (gaps > 0) throw new Error(`The piece of patch ${patch} leaves ${gaps} samples uncovered`);
    storeTiles(normals, stores.normal, patch);
    if (stores.color) storeTiles(colors, stores.color, patch);
  }
}

function putCoding(kernel: Kernel<Exports>, { values, bytesByRoot }: typeof SRGB): Pointer {
  return kernel.exports.createCoding(kernel.put(values), kernel.put(bytesByRoot));
}

function putPiece(kernel: Kernel<Exports>, mesh: Mesh, buffers: PieceBuffers): Pointer {
  const { piece, attributes, triangleMaterials } = buffers;
  const source = kernel.exports.createSource(
    attributes.get("positions")!,
    attributes.get("normals")!,
    attributes.get("uvs") ?? NULL,
    attributes.get("colors") ?? NULL,
    putMaterials(kernel, mesh),
    triangleMaterials,
  );
  return kernel.exports.createPiece(piece.uvs, piece.positions, piece.indices, source);
}

/** Pictures are large, so each is copied once however many materials show it. */
function putMaterials(kernel: Kernel<Exports>, mesh: Mesh): Pointer {
  const pixels = new Map<Uint8Array, Pointer>();
  const putTexture = (texture: Texture | undefined, coding: Pointer): Pointer => {
    if (!texture || !mesh.uvs) return NULL;
    const { image: { data, width, height }, wrapU, wrapV } = texture;
    if (!pixels.has(data)) pixels.set(data, kernel.put(data));
    const [u, v] = [WRAPS.indexOf(wrapU), WRAPS.indexOf(wrapV)];
    return kernel.exports.createTexture(pixels.get(data)!, width, height, u, v, coding);
  };

  const srgb = putCoding(kernel, SRGB);
  const unorm = putCoding(kernel, UNORM);
  const materials = mesh.materials.map(({ color, colorMap, normalMap, normalScale = 1 }) => {
    const maps = [putTexture(colorMap, srgb), putTexture(normalMap, unorm)] as const;
    return kernel.exports.createMaterial(...color, ...maps, normalScale);
  });
  return kernel.put(new Uint32Array(materials));
}
