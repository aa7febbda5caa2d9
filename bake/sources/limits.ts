// How much a source may hold. Readers check what a file declares before they allocate for it.

import { cannotRead } from "../../bundle/input_error.ts";

const TRIANGLES = 12_000_000;

/** The most of each thing, under the name that a message gives it. */
export const LIMITS = {
  /** After instancing. Patching takes about 340 bytes for each, in a kernel that addresses 4 GiB. */
  "triangles": TRIANGLES,
  /** Enough for triangles that share none, as in STL. */
  "vertices": 3 * TRIANGLES,
  /** As many as `Mesh.triangleMaterials` can tell apart. */
  "materials": 2 ** 16,
  /** A glTF's primitives, counted each time that they appear. */
  "parts": 2 ** 20,
  /** In one file, or unpacked from it. ASCII STL, the longest format, takes 250 a triangle. */
  "bytes": 2 ** 32,
  /** JSON is parsed from one string, and V8 makes none longer. */
  "bytes of JSON": 2 ** 29 - 24,
  /** In one picture. As RGBA they take 1 GiB, and the WASM decoders address 2. */
  "pixels": 16384 ** 2,
};

/** Past this, the square of a distance overflows single precision. */
export const MAX_COORDINATE = 1e18;

/** Refuses the file at `path` if `count` is over a limit. `claim` leads up to the number. */
export function checkLimit(
  path: string,
  count: number,
  things: keyof typeof LIMITS,
  claim: string = "it has",
): void {
  if (count <= LIMITS[things]) return;
  const [asked, limit] = [count, LIMITS[things]].map((n) => n.toLocaleString("en"));
  throw cannotRead(path, `${claim} ${asked} ${things}, and the limit is ${limit}`);
}
