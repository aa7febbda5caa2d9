/** The host's side of the kernel in assembly/: from pieces to tiles at every resolution. */

import { CODINGS } from "../../bundle/map_coding.ts";
import { Kernel, type Pointer } from "../kernel/kernel.ts";
import type { Mesh, Texture, Wrap } from "../mesh.ts";
import { type PatchedSurface, pieceOf } from "../patching/patched_surface.ts";
import { tileIn, type TileStore } from "./tile_store.ts";

/** A run of patches for one worker. */
export interface TileBatch {
  mesh: Mesh;
  surface: PatchedSurface;
  patches: { patch: number; top: number; sampling: number }[];
  stores: { normal: TileStore; color?: TileStore };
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
  createMesh(
    positions: Pointer,
    normals: Pointer,
    uvs: Pointer,
    colors: Pointer,
    indices: Pointer,
    materials: Pointer,
    triangleMaterials: Pointer,
  ): Pointer;
  createLattice(maxResolution: number, coding: Pointer, holdsNormals: boolean): Pointer;
  createRasterizer(mesh: Pointer, normals: Pointer, colors: Pointer): Pointer;
  drawPiece(
    rasterizer: Pointer,
    uvs: Pointer,
    positions: Pointer,
    indices: Pointer,
    sourceTriangles: Pointer,
    resolution: number,
  ): number;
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

/** A worker's task: writes its patches' tiles to the stores. Outlines are not yet stitched. */
export async function bakeTiles(batch: TileBatch): Promise<void> {
  const { surface, patches, stores } = batch;
  const kernel = await Kernel.load<Exports>(new URL("./maps.wasm", import.meta.url));
  const { createLattice, createRasterizer, drawPiece, reduceToTile } = kernel.exports;

  const finest = patches.reduce((most, { sampling }) => Math.max(most, sampling), 0);
  const normals = createLattice(finest, putCoding(kernel, TILE_NORMAL), true);
  const colors = stores.color ? createLattice(finest, putCoding(kernel, SRGB), false) : NULL;
  const rasterizer = createRasterizer(putMesh(kernel, batch), normals, colors);

  const storeTiles = (lattice: Pointer, store: TileStore, patch: number, top: number): void => {
    for (let resolution = top; resolution >= 0; resolution--) {
      const tile = tileIn(store, patch, resolution);
      tile.set(kernel.view(Uint8Array, reduceToTile(lattice, resolution)).subarray(0, tile.length));
    }
  };

  for (const { patch, top, sampling } of patches) {
    const piece = pieceOf(surface, patch);
    const gaps = drawPiece(
      rasterizer,
      kernel.put(piece.uvs),
      kernel.put(piece.positions),
      kernel.put(piece.indices),
      kernel.put(piece.sourceTriangles),
      sampling,
    );
    if (gaps > 0) throw new Error(`The piece of patch ${patch} leaves ${gaps} samples uncovered`);
    storeTiles(normals, stores.normal, patch, top);
    if (stores.color) storeTiles(colors, stores.color, patch, top);
  }
}

function putCoding(kernel: Kernel<Exports>, { values, bytesByRoot }: typeof SRGB): Pointer {
  return kernel.exports.createCoding(kernel.put(values), kernel.put(bytesByRoot));
}

function putMesh(kernel: Kernel<Exports>, batch: TileBatch): Pointer {
  const { positions, normals, uvs, colors, indices, triangleMaterials } = batch.mesh;
  return kernel.exports.createMesh(
    kernel.put(positions),
    kernel.put(normals),
    uvs ? kernel.put(uvs) : NULL,
    colors ? kernel.put(colors) : NULL,
    kernel.put(indices),
    putMaterials(kernel, batch),
    triangleMaterials ? kernel.put(triangleMaterials) : NULL,
  );
}

/** Pictures are large, so only those that the batch reads are copied, each once. */
function putMaterials(kernel: Kernel<Exports>, { mesh, surface, patches }: TileBatch): Pointer {
  const used = new Set<number>();
  for (const { patch } of patches) {
    for (const t of pieceOf(surface, patch).sourceTriangles) {
      used.add(mesh.triangleMaterials?.[t] ?? 0);
    }
  }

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
  const materials = new Uint32Array(mesh.materials.length);
  for (const index of used) {
    const { color, colorMap, normalMap, normalScale = 1 } = mesh.materials[index];
    const maps = [putTexture(colorMap, srgb), putTexture(normalMap, unorm)] as const;
    materials[index] = kernel.exports.createMaterial(...color, ...maps, normalScale);
  }
  return kernel.put(materials);
}
