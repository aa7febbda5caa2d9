// Samples a mesh's colour and normals on patches' lattices, and filters them to coarser ones. The
// host, ../bake_tiles.ts, builds the objects below and holds them by pointer.

import { vec3 } from "../../kernel/assembly/vec3.ts";
import { Coding } from "./coding.ts";
import { Lattice } from "./lattice.ts";
import { Material, Piece, Source } from "./mesh.ts";
import { Rasterizer } from "./rasterizer.ts";
import { Texture, type Wrap } from "./texture.ts";

export function createCoding(values: StaticArray<f32>, bytesByRoot: StaticArray<u8>): Coding {
  return new Coding(values, bytesByRoot);
}

export function createTexture(
  texels: StaticArray<u32>,
  width: i32,
  height: i32,
  wrapU: Wrap,
  wrapV: Wrap,
  coding: Coding,
): Texture {
  return new Texture(texels, width, height, wrapU, wrapV, coding);
}

export function createMaterial(
  red: f32,
  green: f32,
  blue: f32,
  colorMap: Texture | null,
  normalMap: Texture | null,
  normalScale: f32,
): Material {
  return new Material(vec3(red, green, blue), colorMap, normalMap, normalScale);
}

export function createSource(
  positions: StaticArray<f32>,
  normals: StaticArray<f32>,
  uvs: StaticArray<f32> | null,
  colors: StaticArray<f32> | null,
  materials: StaticArray<Material>,
  triangleMaterials: StaticArray<u16>,
): Source {
  return new Source(positions, normals, uvs, colors, materials, triangleMaterials);
}

export function createPiece(
  uvs: StaticArray<f64>,
  positions: StaticArray<f32>,
  indices: StaticArray<u32>,
  source: Source,
): Piece {
  return new Piece(uvs, positions, indices, source);
}

export function createLattice(maxResolution: i32, coding: Coding, holdsNormals: bool): Lattice {
  return new Lattice(1 << maxResolution, coding, holdsNormals);
}

export function createRasterizer(
  piece: Piece,
  normals: Lattice,
  colors: Lattice | null,
): Rasterizer {
  return new Rasterizer(piece, normals, colors);
}

/** Fills the rasterizer's lattices from its piece. Returns how many samples the piece left out. */
export function drawPiece(rasterizer: Rasterizer, triangleCount: i32, resolution: i32): i32 {
  rasterizer.draw(triangleCount, 1 << resolution);
  return rasterizer.countGaps();
}

/**
 * Filters a lattice down to `resolution`, for good, and returns an array that starts with its tile.
 */
export function reduceToTile(lattice: Lattice, resolution: i32): StaticArray<u8> {
  while (lattice.cells > 1 << resolution) lattice.halve();
  return lattice.quantize();
}
