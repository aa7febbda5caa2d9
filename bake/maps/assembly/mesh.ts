// The kernel's side of a `Material` of bake/mesh.ts, and of ../piece_buffers.ts.

import type { Texture } from "./texture.ts";

export class Material {
  constructor(
    public color: v128,
    public colorMap: Texture | null,
    public normalMap: Texture | null,
    public normalScale: f32,
  ) {}
}

/** For each triangle of a piece, the three corners of the mesh's triangle that it is a part of. */
export class Source {
  constructor(
    public positions: StaticArray<f32>,
    public normals: StaticArray<f32>,
    public uvs: StaticArray<f32> | null,
    public colors: StaticArray<f32> | null,
    public materials: StaticArray<Material>,
    public triangleMaterials: StaticArray<u16>,
  ) {}
}

/** The host fills the start of the arrays anew for each patch. */
export class Piece {
  constructor(
    public uvs: StaticArray<f64>,
    public positions: StaticArray<f32>,
    public indices: StaticArray<u32>,
    public source: Source,
  ) {}
}
