/** A chunk of geometry, as the shaders read it. It holds no address, so it may lie anywhere. */
import { vec3d } from "wgpu-matrix";
import { type Base, patchCorners } from "../../bundle/base_page.ts";
import { COEFFICIENT, isotropicError } from "../../bundle/coefficients.ts";
import { patchesIn } from "../../bundle/header.ts";
import { type Level, normalSums, SOURCE_FACTOR } from "../../bundle/level.ts";
import { packDirection } from "../../bundle/octahedral.ts";
import { patternOf } from "../../bundle/pattern.ts";
import { offsetOf, Records, sizeOf } from "../records.ts";
import type { Chunk } from "./chunks.ts";
import { GEOMETRY_UNIT_BYTES, INDICES_PER_ADDRESS, NONE, VERTICES_PER_ADDRESS } from "./layout.ts";

/** What packing needs to know of a chunk. */
export interface ChunkOutline extends Pick<Chunk, "pool" | "grade" | "units"> {
  finer: Pick<Chunk, "id" | "first" | "count">[];
}

/** The size of a `StoredVertex`. */
export const VERTEX_WORDS: number = sizeOf("StoredVertex") / 4;
const POSITION = offsetOf("StoredVertex", "position") / 4, UV = offsetOf("StoredVertex", "uv") / 4;

/** The bytes of a chunk with these levels and coefficients, both by patch. */
export function packLevels(
  chunk: ChunkOutline,
  levels: Map<number, Level>,
  coefficients: Map<number, Uint8Array>,
  base: Base,
): Uint8Array<ArrayBuffer> {
  const bytes = new ArrayBuffer(chunk.units * GEOMETRY_UNIT_BYTES);
  const records = new Records("Level", bytes), words = new Uint32Array(bytes);
  const links = linksOf(chunk, base);
  let vertex = levels.size * VERTICES_PER_ADDRESS;
  let index = VERTEX_WORDS * levels.values().reduce((sum, { uvs }) => sum + uvs.length / 2, vertex);
  let address = 0;
  for (const [patch, level] of levels) {
    const { factor, sideSegments, uvs, indices } = level;
    const isSource = factor === SOURCE_FACTOR;
    records.set(address, {
      factor,
      sideSegments,
      firstVertex: vertex - address * VERTICES_PER_ADDRESS,
      vertexCount: uvs.length / 2,
      firstIndex: index - address * INDICES_PER_ADDRESS,
      triangleCount: (isSource ? indices : patternOf(factor).interior).length / 3,
      edgeLength: longestSide(base, patch) / Math.max(...sideSegments),
      ...errorFields(coefficients.get(patch)!),
      ...links.get(patch) ?? { finerChunk: NONE },
    });
    writeVertices(level, words.subarray(VERTEX_WORDS * vertex));
    vertex += uvs.length / 2;
    if (isSource) words.set(indices, index);
    if (isSource) index += indices.length;
    address++;
  }
  return new Uint8Array(bytes);
}

function linksOf({ grade, finer }: ChunkOutline, base: Base): Map<number, Record<string, number>> {
  return new Map(
    finer.flatMap(({ id: finerChunk, ...run }) =>
      patchesIn({ level: grade + 1, ...run }, base)
        .map((patch, finerIndex) => [patch, { finerChunk, finerIndex }] as const)
    ),
  );
}

function writeVertices(level: Level, words: Uint32Array): void {
  const { positions, uvs, outlineNormals } = level;
  const sums = normalSums(level);
  for (let v = 0; 2 * v < uvs.length; v++) {
    // No triangle of its own uses the centre of factor 1, so it borrows a corner's.
    const own = level.factor === 1 ? 0 : 3 * v;
    const normal = 2 * v < outlineNormals.length
      ? outlineNormals[2 * v] | outlineNormals[2 * v + 1] << 8
      : packDirection(sums[own], sums[own + 1], sums[own + 2]);
    writeVertex(words, positions, v, normal, uvs[2 * v] | uvs[2 * v + 1] << 16);
  }
}

/** Writes vertex `v` of some `positions`, whose `normal` is packed. */
export function writeVertex(
  words: Uint32Array,
  positions: Int32Array,
  v: number,
  normal: number,
  uv: number,
): void {
  const at = VERTEX_WORDS * v;
  words[at + POSITION] = positions[3 * v] << 8 | normal & 255;
  words[at + POSITION + 1] = positions[3 * v + 1] << 8 | normal >> 8;
  words[at + POSITION + 2] = positions[3 * v + 2] << 8;
  words[at + UV] = uv;
}

function errorFields(record: Uint8Array): Record<string, number> {
  const word = (at: number, bytes: number): number =>
    record.subarray(at, at + bytes).reduceRight((high, byte) => high * 256 + byte, 0);
  return {
    isotropicError: isotropicError(word(COEFFICIENT.isotropic, 2)),
    diagonal: word(COEFFICIENT.form, 3) | record[COEFFICIENT.hausdorff] << 24,
    offDiagonal: word(COEFFICIENT.form + 3, 3),
    cone: word(COEFFICIENT.coneAxis, 2) | word(COEFFICIENT.coneSines, 2) << 16,
  };
}

function longestSide(base: Base, patch: number): number {
  const [a, b, c] = patchCorners(base, patch);
  return Math.max(vec3d.distance(a, b), vec3d.distance(b, c), vec3d.distance(c, a));
}
