/** The buffers that a frame is worked out in. Those that hold its triangles grow as frames ask. */
import { largestBinding, storageBuffer, uniformBuffer } from "./buffers.ts";
import { offsetOf, sizeOf } from "./records.ts";
import type { ResidentScene } from "./resident_scene.ts";
import { BLOCK_PATCHES, GROUP_THREADS } from "./shader.ts";

/** Room for a frame's output. */
export type Capacity = Record<"vertices" | "triangles" | "jobs", number>;

/** Every buffer that a pass may bind, by the name that it has in the shaders. */
export type Buffers =
  & ResidentScene["buffers"]
  & Record<"selection" | "drawing" | "visible" | "blocks" | "choices", GPUBuffer>
  & Record<"tally" | "commands" | "jobs" | "drawnVertices" | "drawnIndices", GPUBuffer>;

/** Enough for most frames, so that few are drawn coarse while the buffers catch up. */
const FIRST_CAPACITY: Capacity = { vertices: 1 << 20, triangles: 1 << 20, jobs: 1 << 18 };
const HEADROOM = 1.5;
const INDEX_BYTES = 4;
const COMMANDS_ALIGNMENT = 16;

/** Owns all of `all` but the scene's. */
export class FrameBuffers {
  all: Buffers;
  capacity: Capacity;
  readonly blockCapacity: number;
  readonly #device: GPUDevice;
  readonly #scene: ResidentScene;
  readonly #limit: Capacity;

  /** `triangleLimit` holds the buffers below what the device allows. */
  constructor(device: GPUDevice, scene: ResidentScene, blocks: number, triangleLimit = Infinity) {
    const binding = largestBinding(device);
    const threads = device.limits.maxComputeWorkgroupsPerDimension * GROUP_THREADS;
    const fit = (bytes: number): number => Math.floor(binding / bytes);
    this.#device = device;
    this.#scene = scene;
    this.#limit = {
      vertices: fit(sizeOf("DrawnVertex")),
      triangles: Math.min(fit(3 * INDEX_BYTES), triangleLimit),
      jobs: Math.min(fit(sizeOf("Job")), threads),
    };
    this.blockCapacity = Math.min(blocks, threads, fit(sizeOf("Block")), fit(4 * BLOCK_PATCHES));
    this.capacity = this.#capped(FIRST_CAPACITY);
    const drawsEnd = offsetOf("Commands", "draws") + scene.assets.length * sizeOf("DrawCall");
    const commandBytes = Math.ceil(drawsEnd / COMMANDS_ALIGNMENT) * COMMANDS_ALIGNMENT;
    this.all = {
      ...scene.buffers,
      selection: uniformBuffer(device, "selection", sizeOf("Selection")),
      drawing: uniformBuffer(device, "drawing", sizeOf("Drawing")),
      visible: storageBuffer(device, "visible", scene.instances.length * sizeOf("VisibleInstance")),
      blocks: storageBuffer(device, "blocks", this.blockCapacity * sizeOf("Block")),
      choices: storageBuffer(device, "choices", this.blockCapacity * BLOCK_PATCHES * 4),
      tally: storageBuffer(device, "tally", sizeOf("Tally")),
      commands: storageBuffer(device, "commands", commandBytes, GPUBufferUsage.INDIRECT),
      ...this.#createOutput(),
    };
  }

  /**
   * Makes room for `wanted`, if the device has it. `all` is a new object when this returns true.
   */
  grow(wanted: Capacity): boolean {
    const next = { ...this.capacity };
    const kinds = Object.keys(next) as (keyof Capacity)[];
    if (kinds.every((kind) => Math.min(wanted[kind], this.#limit[kind]) <= next[kind])) {
      return false;
    }
    for (const kind of kinds) next[kind] = Math.max(next[kind], Math.ceil(HEADROOM * wanted[kind]));
    this.capacity = this.#capped(next);
    for (const old of [this.all.jobs, this.all.drawnVertices, this.all.drawnIndices]) old.destroy();
    this.all = { ...this.all, ...this.#createOutput() };
    return true;
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    for (const [name, buffer] of Object.entries(this.all)) {
      if (!(name in this.#scene.buffers)) buffer.destroy();
    }
  }

  #capped({ vertices, triangles, jobs }: Capacity): Capacity {
    return {
      vertices: Math.min(vertices, this.#limit.vertices),
      triangles: Math.min(triangles, this.#limit.triangles),
      jobs: Math.min(jobs, this.#limit.jobs),
    };
  }

  #createOutput(): Pick<Buffers, "jobs" | "drawnVertices" | "drawnIndices"> {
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
