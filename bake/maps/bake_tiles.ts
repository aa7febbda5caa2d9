/** The host's side of the kernel in assembly/: from pieces to tiles at every resolution. */

import { type Look, MAPS, mapsOf, TEXELS, texelsOf } from "../../bundle/maps.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import type { Mesh } from "../mesh.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { checkpoint } from "../workers/checkpoint.ts";
import type { Counter } from "../workers/progress.ts";
import { PieceBuffers } from "./piece_buffers.ts";
import { type MaterialExports, NULL, putCoding, putMaterials } from "./put_materials.ts";
import type { Resolutions } from "./resolutions.ts";
import { tileIn, type TileStores } from "./tile_store.ts";

/** The tiles of a surface, for several workers to share out. */
export interface TileWork {
  mesh: Mesh;
  surface: PatchedSurface;
  resolutions: Omit<Resolutions, "needs">;
  look: Look;
  stores: TileStores;
  /** Default: all. */
  patches?: number[];
  /** Counts the patches that some worker has taken. */
  taken: Counter;
}

interface Exports extends MaterialExports {
  createSource(
    positions: Pointer,
    normals: Pointer,
    tangents: Pointer,
    uvs: Pointer,
    secondUvs: Pointer,
    colors: Pointer,
    materials: Pointer,
    triangleMaterials: Pointer,
  ): Pointer;
  createPiece(uvs: Pointer, positions: Pointer, indices: Pointer, source: Pointer): Pointer;
  createLattice(maxResolution: number, coding: Pointer, holdsNormals: boolean): Pointer;
  createRasterizer(piece: Pointer, lattices: Pointer): Pointer;
  drawPiece(rasterizer: Pointer, triangleCount: number, resolution: number): number;
  reduce(lattice: Pointer, resolution: number): void;
  tileOf(lattice: Pointer, lane: number, channels: number): Pointer;
}

/** Of each texel's first three lanes. */
const TEXEL_CODINGS = ["normal", "srgb", "linear", "srgb"] as const;

/**
 * A worker's task: takes patches until none is left, and writes their tiles to the stores. So each
 * worker copies and filters the pictures once. Outlines are not yet stitched.
 */
export async function bakeTiles(
  { mesh, surface, resolutions: { top, sampling }, look, stores, patches, taken }: TileWork,
): Promise<void> {
  if (Atomics.load(taken.done, 0) >= taken.total) return;
  const kernel = await Kernel.load<Exports>(new URL("./maps.wasm", import.meta.url));
  const { createLattice, createRasterizer, drawPiece, reduce, tileOf } = kernel.exports;

  const finest = sampling.reduce((a, b) => Math.max(a, b));
  const maps = mapsOf(look), texels = texelsOf(maps), lattices = new Uint32Array(TEXELS);
  for (const texel of texels) {
    const coding = TEXEL_CODINGS[texel];
    lattices[texel] = createLattice(finest, putCoding(kernel, coding), coding === "normal");
  }
  const buffers = new PieceBuffers(kernel, mesh, surface);
  const materials = putMaterials(kernel, mesh, look.emissionScale);
  const rasterizer = createRasterizer(putPiece(kernel, materials, buffers), kernel.put(lattices));

  const storeTiles = (patch: number, resolution: number): void => {
    for (const texel of texels) reduce(lattices[texel], resolution);
    for (const map of maps) {
      const { texel, lane, channels } = MAPS[map], tile = tileIn(stores[map]!, patch, resolution);
      const bytes = kernel.view(Uint8Array, tileOf(lattices[texel], lane, channels));
      tile.set(bytes.subarray(0, tile.length));
    }
  };

  for (let turn; (turn = Atomics.add(taken.done, 0, 1)) < taken.total;) {
    checkpoint();
    const patch = patches?.[turn] ?? turn, piece = pieceOf(surface, patch);
    buffers.fill(piece);
    const gaps = drawPiece(rasterizer, piece.sourceTriangles.length, sampling[patch]);
    if (gaps > 0) throw new Error(`The piece of patch ${patch} leaves ${gaps} samples uncovered`);
    for (let resolution = top[patch]; resolution >= 0; resolution--) storeTiles(patch, resolution);
  }
}

function putPiece(kernel: Kernel<Exports>, materials: Pointer, buffers: PieceBuffers): Pointer {
  const { piece, attributes, triangleMaterials } = buffers;
  const source = kernel.exports.createSource(
    attributes.get("positions")!,
    attributes.get("normals")!,
    attributes.get("tangents") ?? NULL,
    attributes.get("uvs") ?? NULL,
    attributes.get("secondUvs") ?? NULL,
    attributes.get("colors") ?? NULL,
    materials,
    triangleMaterials,
  );
  return kernel.exports.createPiece(piece.uvs, piece.positions, piece.indices, source);
}
