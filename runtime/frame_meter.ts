/** Reads back what a frame drew, which pages it wanted, and how long its passes took. */
import { readBuffer, storageBuffer } from "./buffers.ts";
import { type Capacity, KINDS } from "./frame_buffers.ts";
import { Records, sizeOf } from "./records.ts";
import { Sampler } from "./sampler.ts";

/** What the GPU counted in one frame. */
export interface FrameCounts {
  /** Sent to the rasteriser, those that face away included. */
  triangles: number;
  /** Drawn. An instance that is drawn as a tier counts as one. */
  patches: number;
  /** Instances that are drawn as a tier: one small mesh in place of their patches. */
  tiered: number;
  /**
   * Drawn patches that may miss the tolerance: no finer level is resident, or there was no room.
   */
  saturated: number;
  /** Whether the frame's buffers were full, so that it is coarser than the tolerance asks. */
  coarsened: boolean;
  /** Patches left out for lack of room. Only a bundle without tiers loses any. */
  dropped: number;
  /** In the frame's shadow maps, which are drawn again only when they change. */
  shadowTriangles: number;
  /** Each pass's time, where the device has timestamps. */
  gpuMs?: { select: number; draw: number };
}

/** What one selection used and wanted of the buffers, and of the bundles. */
export interface Feedback {
  used: Capacity;
  wanted: Capacity;
  /** How many blocks of patches it would have had, given room for them all. */
  wantedBlocks: number;
  isCoarsened: boolean;
  /** For each chunk, the error in pixels that some patch would show without it, or 0. */
  worths: Float32Array;
}

/** A frame's counts and feedback, with that of each of its shadow maps. */
export interface Reading extends Feedback {
  counts: FrameCounts;
  shadows: Feedback[];
}

/** A survey draws nothing, and only finds what a frame would want. */
export type FrameKind = "survey" | "plain" | "sampled";

const TIMESTAMPS = 4;
const TIMESTAMP_BYTES = 8 * TIMESTAMPS;

/** Gathers each frame's figures in a small buffer, from which they can be read at any time. */
export class FrameMeter {
  readonly #device: GPUDevice;
  readonly #querySet?: GPUQuerySet;
  #figures!: GPUBuffer;
  #sampler!: Sampler;
  /** How many tallies the last frame had. */
  #tallies = 1;

  constructor(device: GPUDevice, private readonly tally: GPUBuffer) {
    this.#device = device;
    this.#makeRoom();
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
   * on its way, it gives a reading that nothing waits for. `shadows` are its shadow maps' tallies.
   */
  encode(
    encoder: GPUCommandEncoder,
    kind: FrameKind,
    shadows: GPUBuffer[],
  ): Promise<Reading> | undefined {
    const querySet = this.#querySet, count = this.#tallies = 1 + shadows.length;
    if (this.#startOf(count) > this.#figures.size) this.#makeRoom();
    if (querySet && kind !== "survey") {
      encoder.resolveQuerySet(querySet, 0, TIMESTAMPS, this.#figures, 0);
    }
    [this.tally, ...shadows].forEach((tally, i) => {
      encoder.copyBufferToBuffer(tally, 0, this.#figures, this.#startOf(i), tally.size);
    });
    const sample = this.#sampler.endFrame(encoder, kind === "sampled");
    return sample?.then((bytes) => this.#parse(bytes, count));
  }

  /** The figures of the frame that was submitted last, once it is done. */
  async read(): Promise<Reading> {
    const count = this.#tallies;
    return this.#parse(await readBuffer(this.#device, this.#figures), count);
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    for (const part of [this.#sampler, this.#figures, this.#querySet]) part?.destroy();
  }

  #startOf(tally: number): number {
    return TIMESTAMP_BYTES + tally * this.tally.size;
  }

  #makeRoom(): void {
    for (const old of [this.#sampler, this.#figures]) old?.destroy();
    const size = this.#startOf(this.#tallies);
    this.#figures = storageBuffer(this.#device, "figures", size, GPUBufferUsage.QUERY_RESOLVE);
    this.#sampler = new Sampler(this.#device, this.#figures);
  }

  #parse(bytes: ArrayBuffer, count: number): Reading {
    const [{ tally, ...own }, ...shadows] = Array.from(
      { length: count },
      (_, i) => feedbackIn(bytes.slice(this.#startOf(i), this.#startOf(i + 1))),
    );
    const tiered = tally.get(0, "tieredInstances");
    const counts: FrameCounts = {
      triangles: own.triangles,
      patches: tally.get(0, "drawn", "patches") + tiered,
      tiered,
      coarsened: [own, ...shadows].some(({ isCoarsened }) => isCoarsened),
      saturated: tally.get(0, "saturated"),
      dropped: tally.get(0, "dropped"),
      shadowTriangles: shadows.reduce((sum, { triangles }) => sum + triangles, 0),
    };
    if (this.#querySet) {
      const ns = new BigUint64Array(bytes, 0, TIMESTAMPS);
      counts.gpuMs = { select: Number(ns[1] - ns[0]) / 1e6, draw: Number(ns[3] - ns[2]) / 1e6 };
    }
    return { ...own, counts, shadows };
  }
}

function feedbackIn(bytes: ArrayBuffer): Feedback & { tally: Records; triangles: number } {
  const tally = new Records("Tally", bytes);
  const amounts = (field: string): Capacity => ({
    vertices: tally.get(0, field, "vertices"),
    triangles: tally.get(0, field, "triangles"),
    jobs: tally.get(0, field, "jobs"),
  });
  const worths = new Float32Array(bytes, sizeOf("Tally"));
  return {
    tally,
    triangles: tally.get(0, "drawn", "triangles") + tally.get(0, "tierTriangles"),
    used: amounts("drawn"),
    wanted: amounts("wanted"),
    wantedBlocks: tally.get(0, "wantedBlocks"),
    isCoarsened: tally.get(0, "coarsening") + tally.get(0, "isCrowded") > 0,
    worths,
  };
}

/** What a frame's selections want between them: the most that any one does. */
export function wantsOf(reading: Reading): Pick<Feedback, "wanted" | "wantedBlocks" | "worths"> {
  const wanted = { ...reading.wanted }, { worths } = reading;
  for (const shadow of reading.shadows) {
    for (const kind of KINDS) wanted[kind] = Math.max(wanted[kind], shadow.wanted[kind]);
    shadow.worths.forEach((worth, id) => worths[id] = Math.max(worths[id], worth));
  }
  const blocks = [reading, ...reading.shadows].map(({ wantedBlocks }) => wantedBlocks);
  return { wanted, wantedBlocks: Math.max(...blocks), worths };
}
