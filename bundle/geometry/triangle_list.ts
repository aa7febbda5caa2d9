/**
 * A source level's triangles go through meshoptimizer's index codec. That expects vertices in order
 * of first use from zero, which the inner ones are, so the outline is moved to the end for it.
 */
import { MeshoptDecoder } from "meshoptimizer/decoder";
import { MalformedPage } from "../byte_stream.ts";

await MeshoptDecoder.ready;

/** Indices as the codec is given them. */
export function outlineLast(indices: Uint32Array, outline: number, vertices: number): Uint32Array {
  return indices.map((index) => (index + vertices - outline) % vertices);
}

/** The triangles that the codec stored. It may have changed which corner each starts from. */
export function decodeTriangles(
  bytes: Uint8Array,
  triangles: number,
  outline: number,
  vertices: number,
): Uint32Array {
  const indices = new Uint32Array(3 * triangles);
  try {
    MeshoptDecoder.decodeIndexBuffer(new Uint8Array(indices.buffer), indices.length, 4, bytes);
  } catch {
    throw new MalformedPage("its triangles cannot be decoded");
  }
  if (indices.some((index) => index >= vertices)) throw new MalformedPage("a vertex is missing");
  return indices.map((index) => (index + outline) % vertices);
}
