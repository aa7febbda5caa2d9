// Samples a mesh's materials and normals on patches' lattices, and filters them to coarser ones. The
// host, ../bake_tiles.ts, builds the objects below and holds them by pointer.

import { loadVec3, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";
import { Coding } from "./coding.ts";
import { Lattice } from "./lattice.ts";
import { Binding, Material, Piece, Source } from "./mesh.ts";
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
  isPixelated: bool,
  coding: Coding,
): Texture {
  return new Texture(texels, width, height, wrapU, wrapV, isPixelated, coding);
}

export function createBinding(
  texture: Texture,
  usesSecondUvs: bool,
  transform: StaticArray<f32>,
): Binding {
  return new Binding(texture, usesSecondUvs, loadVec3(transform, 0), loadVec3(transform, 1));
}

/** `factors` has the vectors of a `Material`, and then its three numbers in a fourth. */
export function createMaterial(
  factors: StaticArray<v128>,
  bindings: StaticArray<Binding | null>,
): Material {
  const rest = factors[3];
  return new Material(
    factors[0],
    factors[1],
    factors[2],
    xOf(rest),
    yOf(rest),
    zOf(rest),
    bindings,
  );
}

export function createSource(
  positions: StaticArray<f32>,
  normals: StaticArray<f32>,
  tangents: StaticArray<v128> | null,
  uvs: StaticArray<f32> | null,
  secondUvs: StaticArray<f32> | null,
  colors: StaticArray<f32> | null,
  materials: StaticArray<Material>,
  triangleMaterials: StaticArray<u16>,
): Source {
  return new Source(
    positions,
    normals,
    tangents,
    uvs,
    secondUvs,
    colors,
    materials,
    triangleMaterials,
  );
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

/** `lattices` has one for each texel of bundle/maps.ts that is wanted. The first always is. */
export function createRasterizer(piece: Piece, lattices: StaticArray<Lattice | null>): Rasterizer {
  return new Rasterizer(piece, lattices);
}

/** Fills the rasterizer's lattices from its piece. Returns how many samples the piece left out. */
export function drawPiece(rasterizer: Rasterizer, triangleCount: i32, resolution: i32): i32 {
  rasterizer.draw(triangleCount, 1 << resolution);
  return rasterizer.countGaps();
}

/** Filters a lattice down to `resolution`, for good, and encodes it. */
export function reduce(lattice: Lattice, resolution: i32): void {
  while (lattice.cells > 1 << resolution) lattice.halve();
  lattice.quantize();
}

/** An array that starts with some lanes of the lattice, as it was last reduced. */
export function tileOf(lattice: Lattice, lane: i32, channels: i32): StaticArray<u8> {
  return lattice.lanes(lane, channels);
}
