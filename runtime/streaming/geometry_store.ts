/**
 * Levels, vertices and indices of every asset, in one buffer that the shaders bind as all three.
 */
import { MAX_FACTOR, patternOf } from "../../bundle/pattern.ts";
import { largestBinding, storageBuffer } from "../buffers.ts";
import { GEOMETRY_UNIT_BYTES as UNIT, INDICES_PER_ADDRESS } from "./layout.ts";
import type { Medium, Planes, Span, Store } from "./store.ts";

/** One buffer, in one segment. */
export class GeometryStore implements Store {
  readonly buffer: GPUBuffer;
  readonly segments: Span[];

  static medium(device: GPUDevice): Medium<GeometryStore> {
    return {
      unitBytes: UNIT,
      mostUnits: Math.floor(largestBinding(device) / UNIT),
      create: (units) => new GeometryStore(device, units),
    };
  }

  private constructor(private readonly device: GPUDevice, units: number) {
    // Tiers are drawn straight from it.
    const { VERTEX, INDEX } = GPUBufferUsage;
    this.buffer = storageBuffer(device, "geometry", units * UNIT, VERTEX | INDEX);
    this.segments = [{ address: 0, units }];
  }

  write(address: number, [bytes]: Planes): void {
    this.device.queue.writeBuffer(this.buffer, address * UNIT, bytes);
  }

  copy(encoder: GPUCommandEncoder, from: Span, { buffer }: this, address: number): void {
    const size = from.units * UNIT;
    encoder.copyBufferToBuffer(this.buffer, from.address * UNIT, buffer, address * UNIT, size);
  }

  destroy(): void {
    this.buffer.destroy();
  }
}

/** What the store starts with: where each factor's inner triangles are, and then those. */
export function packPatterns(factors: number[]): Planes[number] {
  const used = [...new Set(factors)].filter((factor) => factor <= MAX_FACTOR);
  let at = MAX_FACTOR + 1;
  const length = used.reduce((sum, factor) => sum + patternOf(factor).interior.length, at);
  const words = new Uint32Array(Math.ceil(length / INDICES_PER_ADDRESS) * INDICES_PER_ADDRESS);
  for (const factor of used) {
    words[factor] = at;
    words.set(patternOf(factor).interior, at);
    at += patternOf(factor).interior.length;
  }
  return new Uint8Array(words.buffer);
}
