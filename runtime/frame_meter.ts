/** Reads back what a frame drew, which pages it wanted, and how long its passes took. */
import { readBuffer, storageBuffer } from "./buffers.ts";
import type { Capacity } from "./frame_buffers.ts";
import { Records, sizeOf } from "./records.ts";
import { Sampler } from "./sampler.ts";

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

/** A survey draws nothing, and only finds what a frame would want. */
export type FrameKind = "survey" | "plain" | "sampled";

const TIMESTAMPS = 4;
const TIMESTAMP_BYTES = 8 * TIMESTAMPS;

/** Gathers each frame's figures in a small buffer, from which they can be read at any time. */
export class FrameMeter {
  readonly #device: GPUDevice;
  readonly #querySet?: GPUQuerySet;
  readonly #figures: GPUBuffer;
  readonly #sampler: Sampler;

  constructor(device: GPUDevice, private readonly tally: GPUBuffer) {
    this.#device = device;
    const size = TIMESTAMP_BYTES + tally.size;
    this.#figures = storageBuffer(device, "figures", size, GPUBufferUsage.QUERY_RESOLVE);
    this.#sampler = new Sampler(device, this.#figures);
    if (!device.features.has("timestamp-query")) return;
    this.#querySet = device.createQuerySet({
      label: "passes",
      type: "timestamp",
      count: TIMESTAMPS,
    });
  }

  /** Whether a sample is on its way. */
  get isSampling(): boolean {
    return this.#sampler.isBusy;
  }

  /** For the descriptor of a pass. */
  timestampWrites(pass: "select" | "draw"): GPUComputePassTimestampWrites | undefined {
    const first = pass === "select" ? 0 : 2;
    const querySet = this.#querySet;
    return querySet &&
      { querySet, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 };
  }

  /**
   * Records the gathering, last in a frame. If the frame is `sampled`, and no earlier one is still
   * on its way, it gives a reading that nothing waits for.
   */
  encode(encoder: GPUCommandEncoder, kind: FrameKind): Promise<Reading> | undefined {
    const querySet = this.#querySet;
    if (querySet && kind !== "survey") {
      encoder.resolveQuerySet(querySet, 0, TIMESTAMPS, this.#figures, 0);
    }
    encoder.copyBufferToBuffer(this.tally, 0, this.#figures, TIMESTAMP_BYTES, this.tally.size);
    return this.#sampler.endFrame(encoder, kind === "sampled")?.then((bytes) => this.#parse(bytes));
  }

  /** The figures of the frame that was submitted last, once it is done. */
  async read(): Promise<Reading> {
    return this.#parse(await readBuffer(this.#device, this.#figures));
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    for (const part of [this.#sampler, this.#figures, this.#querySet]) part?.destroy();
  }

  #parse(bytes: ArrayBuffer): Reading {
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
}
