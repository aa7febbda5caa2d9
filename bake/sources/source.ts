import { cannotRead, InputError, messageOf } from "../../bundle/input_error.ts";
import type { Image } from "../mesh.ts";
import { checkLimit } from "./limits.ts";

/** A mesh file, optionally a coarse one that a displacement map refines. */
export interface FileSource {
  /** A glTF, GLB, OBJ, PLY or STL file. */
  source: string;
  /** A grey picture, read through the mesh's uvs. */
  displacement?: string;
  /** How far white moves the surface, in the model's units. Default: 2% of its box diagonal. */
  height?: number;
  /** A picture that replaces the colours of the mesh's materials. */
  color?: string;
}

/** A picture of a terrain's heights. */
export interface HeightmapSource {
  /** A PNG, JPEG or WebP file. */
  heightmap: string;
  /** Default: "gray". */
  encoding?: "gray" | "terrain-rgb";
  /** Extent along x and z. Default: samples lie 1 apart, or 30 for terrain-RGB. */
  size?: [number, number];
  /** The height of white. Default: a tenth of the longer side. Not used for terrain-RGB. */
  height?: number;
  /** A picture draped over the whole terrain. */
  color?: string;
}

/** A procedural model. */
export interface GeneratorSource {
  /** "asteroid", "bricks", "seashell" or "terrain". */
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
  /** Told of a file that a cache knows to be unchanged, and so does not read. */
  reliesOn?(path: string): void;
  /** What `decode` gives, or gave for the same bytes before. */
  recallImage?(bytes: Uint8Array, decode: () => Promise<Image>): Promise<Image>;
  /** Reports a fault that the mesh survives. */
  warn(message: string): void;
}

/** Reads from the disk and warns on standard error. */
export const diskIo: SourceIo = {
  async read(path) {
    try {
      // A pipe or a device could be read for ever.
      const { isFile, isDirectory, size } = await Deno.stat(path);
      if (!isFile) {
        throw new Error(`it is ${isDirectory ? "a folder" : "a device or pipe"}, not a file`);
      }
      checkLimit(path, size, "bytes");
      return await Deno.readFile(path);
    } catch (error) {
      throw error instanceof InputError ? error : cannotRead(path, describeFailure(error));
    }
  },
  warn(message) {
    console.error(`Warning: ${message}`);
  },
};

/** Why a file cannot be read, as a clause. */
export function describeFailure(error: unknown): string {
  const { NotFound, NotADirectory, PermissionDenied } = Deno.errors;
  if (error instanceof NotFound || error instanceof NotADirectory) return "there is no such file";
  if (error instanceof PermissionDenied || (error as { code?: string }).code === "EACCES") {
    return "permission is denied";
  }
  return messageOf(error);
}
