// The kernel's side of bake/mesh.ts and of a `Piece` of bake/patching/patched_surface.ts.

import type { Texture } from "./texture.ts";

export class Material {
  constructor(
    public color: v128,
    public colorMap: Texture | null,
    public normalMap: Texture | null,
    public normalScale: f32,
  ) {}
}

export class Mesh {
  constructor(
    public positions: StaticArray<f32>,
    public normals: StaticArray<f32>,
    public uvs: StaticArray<f32> | null,
    public colors: StaticArray<f32> | null,
    public indices: StaticArray<u32>,
    public materials: StaticArray<Material>,
    public triangleMaterials: StaticArray<u16> | null,
  ) {}
}

export class Piece {
  constructor(
    public uvs: StaticArray<f64>,
    public positions: StaticArray<f32>,
    public indices: StaticArray<u32>,
    public sourceTriangles: StaticArray<u32>,
  ) {}
}
