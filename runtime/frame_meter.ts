/** Reads back what a frame drew, which pages it wanted, and how long its passes took. */
import { readBuffer, storageBuffer } from "./buffers.ts";
import type { Capacity } from "./frame_buffers.ts";
import { Records, sizeOf } from "./records.ts";

/** What the GPU counted in one frame. */
export interface FrameCounts {
  /** Sent to the rasteriser, those that face away included. */
  triangles: number;
  /** Drawn. */
  patches: number;
  /**
   * Drawn patches that may miss the tolerance: no finer level is resident, or there was no room.
   */
  saturated: number;
  /** Patches left out because the device had no room for them even at their coarsest. */
  dropped: number;
  /** Each pass's time, where the device has timestamps. */
  gpuMs?: { select: number; draw: number };
}

/** A frame's counts, with what it used and what it wanted of the buffers. */
export interface Reading {
  counts: FrameCounts;
  used: Capacity;
  wanted: Capacity;
  /** For each chunk, the error in pixels that some patch would show without it, or 0. */
  worths: Float32Array;
}

const TIMESTAMPS = 4;
const TIMESTAMP_BYTES = 8 * TIMESTAMPS;

/** Gathers each frame's figures in a small buffer, from which they can be read at any time. */
export class FrameMeter {
  readonly #device: GPUDevice;
  readonly #querySet?: GPUQuerySet;
  readonly #figures: GPUBuffer;

  constructor(device: GPUDevice, private readonly tally: GPUBuffer) {
    this.#device = device;
    const size = TIMESTAMP_BYTES + tally.size;
    this.#figures = storageBuffer(device, "figures", size, GPUBufferUsage.QUERY_RESOLVE);
    if (!device.features.has("timestamp-query")) return;
    this.#querySet = device.createQuerySet({
      label: "passes",
      type: "timestamp",
      count: TIMESTAMPS,
    });
  }

  /** For the descriptor of a pass. */
  timestampWrites(pass: "select" | "draw"): GPUComputePassTimestampWrites | undefined {
    const first = pass === "select" ? 0 : 2;
    const querySet = this.#querySet;
    return querySet &&
      { querySet, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 };
  }

  /** Records the gathering, after the passes. Times are only gathered if both have run. */
  encode(encoder: GPUCommandEncoder, isTimed: boolean): void {
    const querySet = this.#querySet;
    if (querySet && isTimed) encoder.resolveQuerySet(querySet, 0, TIMESTAMPS, this.#figures, 0);
    encoder.copyBufferToBuffer(this.tally, 0, this.#figures, TIMESTAMP_BYTES, this.tally.size);
  }

  /** The figures of the frame that was submitted last, once it is done. */
  async read(): Promise<Reading> {
    const bytes = await readBuffer(this.#device, this.#figures);
    const tallyEnd = TIMESTAMP_BYTES + sizeOf("Tally");
    const tally = new Records("Tally", bytes.slice(TIMESTAMP_BYTES, tallyEnd));
    const amounts = (field: string): Capacity => ({
      vertices: tally.get(0, field, "vertices"),
      triangles: tally.get(0, field, "triangles"),
      jobs: tally.get(0, field, "jobs"),
    });
    const counts: FrameCounts = {
      triangles: tally.get(0, "drawn", "triangles"),
      patches: tally.get(0, "drawn", "patches"),
      saturated: tally.get(0, "saturated"),
      dropped: tally.get(0, "dropped"),
    };
    if (this.#querySet) {
      const ns = new BigUint64Array(bytes, 0, TIMESTAMPS);
      counts.gpuMs = { select: Number(ns[1] - ns[0]) / 1e6, draw: Number(ns[3] - ns[2]) / 1e6 };
    }
    const worths = new Float32Array(bytes, tallyEnd);
    return { counts, used: amounts("drawn"), wanted: amounts("wanted"), worths };
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    this.#figures.destroy();
    this.#querySet?.destroy();
  }
}
