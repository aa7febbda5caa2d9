import { InputError } from "../../bundle/input_error.ts";

/** A mesh file, optionally a coarse one that a displacement map refines. */
export interface FileSource {
  source: string;
  /** A grey picture, read through the mesh's uvs. */
  displacement?: string;
  /** How far white in `displacement` moves the surface, in the model's units. */
  height?: number;
  /** A picture that replaces the colours of the mesh's materials. */
  color?: string;
}

/** A picture of a terrain's heights. */
export interface HeightmapSource {
  heightmap: string;
  /** Default: "gray". */
  encoding?: "gray" | "terrain-rgb";
  /** Extent along x and z. Default: one unit between samples. */
  size?: [number, number];
  /** Grey: the height of white. Terrain-RGB: the relief, from the lowest point to the highest. */
  height?: number;
  /** A picture draped over the whole terrain. */
  color?: string;
}

/** A procedural model. */
export interface GeneratorSource {
  generator: string;
  /** Default: 1. */
  seed?: number;
}

/** Where a mesh comes from. Paths are already resolved. */
export type MeshSource = FileSource | HeightmapSource | GeneratorSource;

/** A reader's only way to the outside, so that a cache can record every file that a mesh needs. */
export interface SourceIo {
  /** Rejects with an `InputError` if the file cannot be read. */
  read(path: string): Promise<Uint8Array>;
  /** Reports a fault that the mesh survives. */
  warn(message: string): void;
}

/** Reads from the disk and warns on standard error. */
export const diskIo: SourceIo = {
  async read(path) {
    try {
      return await Deno.readFile(path);
    } catch (error) {
      throw new InputError(`Cannot read ${path}: ${describeFailure(error)}`, { cause: error });
    }
  },
  warn(message) {
    console.error(`Warning: ${message}`);
  },
};

function describeFailure(error: unknown): string {
  const { NotFound, NotADirectory, IsADirectory, PermissionDenied } = Deno.errors;
  if (error instanceof NotFound || error instanceof NotADirectory) return "there is no such file";
  if (error instanceof IsADirectory) return "it is a folder, not a file";
  if (error instanceof PermissionDenied) return "permission is denied";
  return error instanceof Error ? error.message : String(error);
}
