// The kernel's side of a `Material` of bake/mesh.ts, and of ../piece_buffers.ts.

import type { Texture } from "./texture.ts";

/** In the order of `TEXTURE_SLOTS`. */
export enum Slot {
  Color,
  Normal,
  Roughness,
  Metalness,
  Occlusion,
  Emission,
  Cutout,
  Count,
}

/** A texture, and how a mesh's uvs lead to it: dot products with (u, v, 1). */
export class Binding {
  constructor(
    public texture: Texture,
    public usesSecondUvs: bool,
    public toU: v128,
    public toV: v128,
  ) {}
}

export class Material {
  constructor(
    public color: v128,
    /** Roughness, metalness, whether its back shows, and whether it is unlit. */
    public finish: v128,
    public emission: v128,
    public normalScale: f32,
    public occlusionStrength: f32,
    public cutoff: f32,
    /** By `Slot`. */
    public bindings: StaticArray<Binding | null>,
  ) {}
}

/** For each triangle of a piece, the three corners of the mesh's triangle that it is a part of. */
export class Source {
  constructor(
    public positions: StaticArray<f32>,
    public normals: StaticArray<f32>,
    public tangents: StaticArray<v128> | null,
    public uvs: StaticArray<f32> | null,
    public secondUvs: StaticArray<f32> | null,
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
