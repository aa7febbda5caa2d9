/**
 * The patches, levels, vertices and indices of every asset, in four buffers that all passes share.
 */
import { vec3d } from "wgpu-matrix";
import { type Base, patchCenter } from "../bundle/base_page.ts";
import { COEFFICIENT, isotropicError } from "../bundle/coefficients.ts";
import { type Level, normalSums, SOURCE_FACTOR } from "../bundle/level.ts";
import { packDirection } from "../bundle/octahedral.ts";
import { patternOf } from "../bundle/pattern.ts";
import { storageBuffer } from "./buffers.ts";
import { offsetOf, Records, sizeOf } from "./records.ts";
import type { PoolBytes, Residency, ResidencyPlan } from "./residency.ts";

type Pool = keyof PoolBytes;

/** Fills the pools one asset at a time. */
export class GeometryPools {
  readonly buffers: Record<Pool, GPUBuffer>;
  readonly #device: GPUDevice;
  readonly #used: PoolBytes = { patches: 0, levels: 0, storedVertices: 0, storedIndices: 0 };
  /** Where each factor's interior starts in the pool of indices. */
  readonly #patterns = new Map<number, number>();

  constructor(device: GPUDevice, { pools, factors }: ResidencyPlan) {
    this.#device = device;
    // A binding may not be empty.
    const create = (pool: Pool): GPUBuffer => storageBuffer(device, pool, Math.max(pools[pool], 4));
    this.buffers = {
      patches: create("patches"),
      levels: create("levels"),
      storedVertices: create("storedVertices"),
      storedIndices: create("storedIndices"),
    };
    for (const factor of factors) {
      this.#patterns.set(factor, this.#append("storedIndices", 4, [patternOf(factor).interior])[0]);
    }
  }

  /** Reads and uploads an asset's resident levels. Returns the number of its first patch. */
  async add({ bundle, levels }: Residency, tileOf: (patch: number) => number): Promise<number> {
    const { base, header } = bundle;
    const counts = base.levelCounts.map((count) => Math.min(count, levels));
    const firstLevel = [0];
    counts.forEach((count, patch) => firstLevel.push(firstLevel[patch] + count));
    const levelRecords = Records.create("Level", firstLevel[header.patches]);
    const patchRecords = Records.create("Patch", header.patches);

    for (const page of bundle.pages("geometry").filter((page) => page.level < levels)) {
      const byPatch = [...await bundle.readGeometry(page)];
      const vertices = byPatch.map(([, level]) => storedVertices(level));
      const indices = byPatch.map(([, { factor, indices }]) =>
        factor === SOURCE_FACTOR ? indices : new Uint32Array()
      );
      const firstVertex = this.#append("storedVertices", sizeOf("StoredVertex"), vertices);
      const firstIndex = this.#append("storedIndices", 4, indices);
      byPatch.forEach(([patch, { factor, sideSegments, uvs, indices }], i) => {
        const isSource = factor === SOURCE_FACTOR;
        levelRecords.set(firstLevel[patch] + page.level, {
          factor,
          sideSegments,
          firstVertex: firstVertex[i],
          vertexCount: uvs.length / 2,
          firstIndex: isSource ? firstIndex[i] : this.#patterns.get(factor)!,
          triangleCount: (isSource ? indices : patternOf(factor).interior).length / 3,
          edgeLength: longestSide(base, patch) / (isSource ? Math.max(...sideSegments) : factor),
        });
      });
    }
    for (const page of bundle.pages("coefficients").filter((page) => page.level < levels)) {
      for (const [patch, record] of await bundle.readCoefficients(page)) {
        const errors = errorFields(record);
        levelRecords.set(firstLevel[patch] + page.level, errors);
        if (page.level > 0) continue;
        // Where level 0 is the base triangle, its error is how far the source strays from that
        // plane.
        const isFlat = levelRecords.get(firstLevel[patch], "factor") === 1 ||
          levelRecords.get(firstLevel[patch], "vertexCount") === 3;
        patchRecords.set(patch, { thickness: isFlat ? errors.isotropicError : base.radii[patch] });
      }
    }

    const [levelOffset] = this.#append("levels", sizeOf("Level"), [
      new Uint32Array(levelRecords.bytes),
    ]);
    counts.forEach((residentLevels, patch) => {
      const [a, b, c] = cornersOf(base, patch);
      const normal = vec3d.cross(vec3d.subtract(b, a), vec3d.subtract(c, a));
      patchRecords.set(patch, {
        center: patchCenter(base, patch),
        radius: base.radii[patch],
        normal: vec3d.divScalar(normal, vec3d.length(normal) || 1),
        twins: base.twins.subarray(3 * patch, 3 * patch + 3),
        firstLevel: levelOffset + firstLevel[patch],
        residentLevels,
        tile: tileOf(patch),
      });
    });
    return this.#append("patches", sizeOf("Patch"), [new Uint32Array(patchRecords.bytes)])[0];
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    for (const buffer of Object.values(this.buffers)) buffer.destroy();
  }

  /** Writes some arrays in one go, and returns the element at which each starts. */
  #append(pool: Pool, elementBytes: number, parts: Uint32Array[]): number[] {
    const joined = new Uint32Array(parts.reduce((sum, part) => sum + part.length, 0));
    const start = this.#used[pool];
    let at = 0;
    const firsts = parts.map((part) => {
      joined.set(part, at);
      at += part.length;
      return (start + 4 * (at - part.length)) / elementBytes;
    });
    // Deno panics on an empty write.
    if (joined.length > 0) this.#device.queue.writeBuffer(this.buffers[pool], start, joined);
    this.#used[pool] += joined.byteLength;
    return firsts;
  }
}

function storedVertices(level: Level): Uint32Array {
  const { positions, uvs, outlineNormals } = level;
  const stride = sizeOf("StoredVertex") / 4;
  const position = offsetOf("StoredVertex", "position") / 4;
  const uv = offsetOf("StoredVertex", "uv") / 4;
  const sums = normalSums(level);
  const words = new Uint32Array(stride * uvs.length / 2);
  for (let v = 0, at = 0; at < words.length; v++, at += stride) {
    // No triangle of its own uses the centre of factor 1, so it borrows a corner's.
    const own = level.factor === 1 ? 0 : 3 * v;
    const normal = 2 * v < outlineNormals.length
      ? outlineNormals[2 * v] | outlineNormals[2 * v + 1] << 8
      : packDirection(sums[own], sums[own + 1], sums[own + 2]);
    words[at + position] = positions[3 * v] << 8 | normal & 255;
    words[at + position + 1] = positions[3 * v + 1] << 8 | normal >> 8;
    words[at + position + 2] = positions[3 * v + 2] << 8;
    words[at + uv] = uvs[2 * v] | uvs[2 * v + 1] << 16;
  }
  return words;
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

function cornersOf({ corners }: Base, patch: number): number[][] {
  return [0, 3, 6].map((at) => [...corners.subarray(9 * patch + at, 9 * patch + at + 3)]);
}

function longestSide(base: Base, patch: number): number {
  const [a, b, c] = cornersOf(base, patch);
  return Math.max(vec3d.distance(a, b), vec3d.distance(b, c), vec3d.distance(c, a));
}
