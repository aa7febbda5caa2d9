import type { Vec3 } from "../../bundle/vector.ts";
import type { Mesh, Shape } from "../mesh.ts";
import { defaultMaterial } from "../sources/material.ts";

/** A mesh to write. Without normals the file has none, and whoever reads it computes them. */
export type OutputMesh = Omit<Mesh, "normals"> & { normals?: Float32Array };

/** Triangles and nothing more. */
export function bareMesh({ positions, indices }: Shape, origin: Vec3 = [0, 0, 0]): OutputMesh {
  return { origin, positions, indices, materials: [defaultMaterial(false)] };
}

/** What a format's writer may do, besides giving the bytes of the main file. */
export interface Output {
  /** Notes something that the format cannot hold, as a plural or a mass noun. */
  lose(what: string): void;
  /** Adds a file beside the main one, with a name that ends in `ending`, and gives that name. */
  addFile(ending: string, bytes: Uint8Array): Promise<string>;
}

/** Gives a file's bytes, in chunks. */
export type Writer = (mesh: OutputMesh, output: Output) => Promise<Uint8Array[]>;
