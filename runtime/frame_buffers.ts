/** The buffers that a frame is worked out in. Those that hold its triangles grow as frames ask. */
import type { Bundle } from "../bundle/bundle.ts";
import { largestBinding, storageBuffer, uniformBuffer } from "./buffers.ts";
import { offsetOf, sizeOf } from "./records.ts";
import type { ResidentScene, SceneBuffers } from "./resident_scene.ts";
import { BINS, BLOCK_PATCHES, GROUP_THREADS, TIER_DRAW_BYTES } from "./shader_constants.ts";

/** Room for a frame's output. */
export type Capacity = Record<"vertices" | "triangles" | "jobs", number>;

/** Every buffer that a pass may bind, by the name that it has in the shaders. */
export type Buffers = SceneBuffers & OwnBuffers;

type OwnBuffers =
  & Record<"selection" | "drawing" | "tally" | "commands", GPUBuffer>
  & Record<typeof LISTS[number] | typeof OUTPUT[number], GPUBuffer>;

/** Enough for most frames, so that few are drawn coarse while the buffers catch up. */
const FIRST_CAPACITY: Capacity = { vertices: 1 << 20, triangles: 1 << 20, jobs: 1 << 18 };
/** The fields of a `Capacity`. */
export const KINDS = ["vertices", "triangles", "jobs"] as const;
const OUTPUT = ["jobs", "drawnVertices", "drawnIndices"] as const;
const LISTS = ["bins", "sightings", "visible", "tierDraws", "blocks", "choices"] as const;
/** At level 0, patches may fill this share of the most jobs. The rest is for the near ones' levels. */
const BASE_SHARE = 1 / 2;
const HEADROOM = 1.5;
const INDEX_BYTES = 4;
const COMMANDS_ALIGNMENT = 16;

/** Owns all of `all` but the scene's. */
export class FrameBuffers {
  capacity: Capacity;
  blockCapacity = 0;
  readonly #device: GPUDevice;
  readonly #scene: ResidentScene;
  readonly #limit: Capacity;
  /** The most that a block takes at level 0. */
  readonly #perBlock: Capacity;
  readonly #own: OwnBuffers;
  #all?: Buffers;

  /** `triangleLimit` holds the buffers below what the device allows. */
  constructor(device: GPUDevice, scene: ResidentScene, triangleLimit = Infinity) {
    this.#device = device;
    this.#scene = scene;
    this.#limit = {
      vertices: this.#fit(sizeOf("DrawnVertex")),
      triangles: Math.min(this.#fit(3 * INDEX_BYTES), triangleLimit),
      jobs: Math.min(this.#fit(sizeOf("Job")), this.#mostThreads),
    };
    const needs = scene.assets.map(({ bundle }) => needsOfPatch(bundle));
    this.#perBlock = byKind((kind) =>
      BLOCK_PATCHES * needs.reduce((most, own) => Math.max(most, own[kind]), 0)
    );
    this.capacity = this.#capped(FIRST_CAPACITY);
    const drawsEnd = offsetOf("Commands", "draws") + scene.assets.length * sizeOf("DrawCall");
    const commandBytes = Math.ceil(drawsEnd / COMMANDS_ALIGNMENT) * COMMANDS_ALIGNMENT;
    this.#own = {
      selection: uniformBuffer(device, "selection", sizeOf("Selection")),
      drawing: uniformBuffer(device, "drawing", sizeOf("Drawing")),
      // The feedback follows the tally: a word for each chunk, as in the table of addresses.
      tally: storageBuffer(device, "tally", sizeOf("Tally") + scene.buffers.chunks.size),
      commands: storageBuffer(device, "commands", commandBytes, GPUBufferUsage.INDIRECT),
      ...this.#createLists(),
      ...this.#createOutput(),
    };
  }

  /** The scene's buffers and these. It is a new object whenever one of them is. */
  get all(): Buffers {
    const scene = this.#scene.buffers;
    if (this.#all?.levels !== scene.levels) this.#all = { ...scene, ...this.#own };
    return this.#all;
  }

  get bytes(): number {
    return Object.values(this.#own).reduce((sum, { size }) => sum + size, 0);
  }

  /** How many blocks are sure to fit at level 0. */
  get mostBlocks(): number {
    const fitting = KINDS.map((kind) => this.capacity[kind] / this.#perBlock[kind]);
    return Math.floor(Math.min(this.blockCapacity, ...fitting));
  }

  /** The room for a frame that has `wanted` some, and would have had `blocks` but for the lack of it. */
  roomFor(wanted: Capacity, blocks: number): Capacity {
    const most = Math.min(blocks, this.blockCapacity);
    return byKind((kind) => Math.max(wanted[kind], Math.ceil(most * this.#perBlock[kind])));
  }

  /** Whether there is less room than `wanted`, and the device has more. */
  lacks(wanted?: Capacity): boolean {
    const { capacity } = this, limit = this.#limit;
    return !!wanted && KINDS.some((kind) => Math.min(wanted[kind], limit[kind]) > capacity[kind]);
  }

  /** Whether a frame that wants a little more than `wanted`, or one of unknown wants, may not fit. */
  isTight(wanted?: Capacity): boolean {
    return !wanted || KINDS.some((kind) => HEADROOM * wanted[kind] > this.capacity[kind]);
  }

  /** Makes room for `wanted`, as far as the device has it. */
  grow(wanted?: Capacity): void {
    if (!wanted || !this.lacks(wanted)) return;
    const next = { ...this.capacity }, own = this.#own;
    for (const kind of KINDS) next[kind] = Math.max(next[kind], Math.ceil(HEADROOM * wanted[kind]));
    this.capacity = this.#capped(next);
    for (const name of OUTPUT) own[name].destroy();
    Object.assign(own, this.#createOutput());
    this.#all = undefined;
  }

  /** Exchanges the buffers that hold a frame's triangles. */
  swapOutput(other: FrameBuffers): void {
    for (const name of OUTPUT) {
      [this.#own[name], other.#own[name]] = [other.#own[name], this.#own[name]];
    }
    [this.capacity, other.capacity] = [other.capacity, this.capacity];
    this.#all = other.#all = undefined;
  }

  /** To be called when the scene's instances have changed. */
  fitInstances(): void {
    const own = this.#own;
    for (const name of LISTS) own[name].destroy();
    Object.assign(own, this.#createLists());
    this.#all = undefined;
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    for (const buffer of Object.values(this.#own)) buffer.destroy();
  }

  get #mostThreads(): number {
    return this.#device.limits.maxComputeWorkgroupsPerDimension * GROUP_THREADS;
  }

  /** How many records of this size one binding holds. */
  #fit(bytes: number): number {
    return Math.floor(largestBinding(this.#device) / bytes);
  }

  #createLists(): Pick<Buffers, typeof LISTS[number]> {
    const device = this.#device, { assets, batches, instances, blocks } = this.#scene;
    const choiceBytes = BLOCK_PATCHES * sizeOf("Choice");
    const tiers = batches.reduce((sum, { asset }) => sum + assets[asset].tiers.length, 0);
    this.blockCapacity = Math.min(
      blocks,
      Math.floor(BASE_SHARE * this.#limit.jobs / BLOCK_PATCHES),
    );
    return {
      bins: storageBuffer(
        device,
        "bins",
        offsetOf("Bins", "all") + batches.length * BINS * sizeOf("Bin"),
      ),
      sightings: storageBuffer(device, "sightings", instances.length * sizeOf("Sighting")),
      tierDraws: storageBuffer(
        device,
        "tierDraws",
        (tiers || 1) * TIER_DRAW_BYTES,
        GPUBufferUsage.INDIRECT,
      ),
      visible: storageBuffer(device, "visible", instances.length * sizeOf("VisibleInstance")),
      blocks: storageBuffer(device, "blocks", this.blockCapacity * sizeOf("Block")),
      choices: storageBuffer(device, "choices", this.blockCapacity * choiceBytes),
    };
  }

  #capped(capacity: Capacity): Capacity {
    return byKind((kind) => Math.min(capacity[kind], this.#limit[kind]));
  }

  #createOutput(): Pick<Buffers, typeof OUTPUT[number]> {
    const device = this.#device;
    const { vertices, triangles, jobs } = this.capacity;
    const { VERTEX, INDEX } = GPUBufferUsage;
    return {
      jobs: storageBuffer(device, "jobs", jobs * sizeOf("Job")),
      drawnVertices: storageBuffer(
        device,
        "drawnVertices",
        vertices * sizeOf("DrawnVertex"),
        VERTEX,
      ),
      drawnIndices: storageBuffer(device, "drawnIndices", 3 * triangles * INDEX_BYTES, INDEX),
    };
  }
}

function byKind(amountOf: (kind: keyof Capacity) => number): Capacity {
  return Object.fromEntries(KINDS.map((kind) => [kind, amountOf(kind)])) as Capacity;
}

/**
 * The mean over a bundle's patches at level 0, at the most. Each is a triangle, or a piece of the
 * source, to whose sides its neighbours are stitched.
 */
function needsOfPatch({ header: { patches, levels } }: Bundle): Capacity {
  const extra = levels[0].triangles / patches - 1;
  return { vertices: 3 + 4 * extra, triangles: 1 + 4 * extra, jobs: 1 + extra };
}
