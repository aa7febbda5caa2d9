/** The compute pass: from instances to the frame's triangles and draws, all on the GPU. */
import { BufferBindings } from "../buffers.ts";
import type { View } from "../camera.ts";
import { type DrawOptions, METRICS } from "../draw_options.ts";
import type { Buffers, FrameBuffers } from "../frame_buffers.ts";
import { highAndLow } from "../instance_records.ts";
import { offsetOf, Records } from "../records.ts";
import { GROUP_THREADS, TIER_USES } from "../shader_constants.ts";
import type { ShaderName, Shaders } from "../shaders.ts";
import { Program } from "./program.ts";

/** A frame's options, and what the renderer adds to them. */
export interface SelectionOptions extends DrawOptions {
  tiers: typeof TIER_USES[number];
  /** Whether a frame that does not fit tries a few levels coarser, before it tries the coarsest. */
  isShortOfRoom: boolean;
  isSoftlyLit: boolean;
}

/** What to select for. */
export interface SelectionRequest {
  view: View;
  options: SelectionOptions;
  /** Default: the frame's. */
  buffers?: Buffers;
  /** Whether it is a light's view, which needs no maps but those that cut a surface out. */
  isShadow?: boolean;
  /** Without it, the pass only finds what the frame would want. */
  tessellates: boolean;
  timestampWrites?: GPUComputePassTimestampWrites;
}

/** One dispatch. Its bindings are the selection's uniforms, then `reads`, then `writes`. */
interface Step {
  sources: ShaderName[];
  entryPoint?: string;
  reads: (keyof Buffers)[];
  writes: (keyof Buffers)[];
  /** The field of `Commands` with its workgroups, or their count. Default: one. */
  groups?: string | ((buffers: Buffers) => number);
}

const SPHERE_BYTES = 16;
/** The queue copies what it is given, so every frame can use the same. */
const UNIFORMS = Records.create("Selection");

const STITCH: Step = {
  sources: ["stitch", "shape", "tiles", "feedback"],
  reads: ["instances", "patches", "levels", "choices", "chunks"],
  writes: ["tally", "blocks", "jobs"],
};

const STEPS = {
  cull: {
    sources: ["cull"],
    reads: ["groups", "instances"],
    writes: ["bins", "sightings"],
    groups: ({ groups }) => Math.ceil(groups.size / SPHERE_BYTES / GROUP_THREADS),
  },
  arrange: {
    sources: ["arrange", "scan", "feedback"],
    reads: ["batches", "tiers", "chunks"],
    writes: ["tally", "bins", "commands", "tierDraws"],
  },
  enlist: {
    sources: ["enlist"],
    reads: ["batches", "bins", "sightings"],
    writes: ["visible"],
    groups: "enlist",
  },
  select: {
    sources: ["select", "feedback"],
    reads: ["instances", "patches", "levels", "visible", "chunks"],
    writes: ["tally", "blocks", "choices"],
    groups: "select",
  },
  count: { ...STITCH, entryPoint: "count", groups: "select" },
  plan: { sources: ["plan", "scan"], reads: [], writes: ["blocks", "tally", "commands"] },
  place: { ...STITCH, entryPoint: "place", groups: "place" },
  tessellate: {
    sources: ["tessellate", "shape"],
    reads: ["instances", "levels", "storedVertices", "storedIndices", "tally", "jobs"],
    writes: ["drawnVertices", "drawnIndices"],
    groups: "tessellate",
  },
} satisfies Record<string, Step>;

type StepName = keyof typeof STEPS;

interface CompiledStep {
  program: Program;
  pipeline: GPUComputePipeline;
  bindings: BufferBindings<keyof Buffers>;
}

/** Attempts after the one that fits have no workgroups, but each costs the host as much. */
function attemptsFor({ isShortOfRoom }: SelectionOptions): number {
  return isShortOfRoom ? 3 : 2;
}

function orderOf({ options, tessellates }: SelectionRequest): StepName[] {
  const attempts = Array<StepName[]>(attemptsFor(options)).fill(["select", "count", "plan"]);
  const last: StepName[] = tessellates ? ["place", "tessellate"] : ["place"];
  return ["cull", "arrange", "enlist", ...attempts.flat(), ...last];
}

/** The host's work for a frame is the same few dispatches, however many instances there are. */
export class SelectionPass {
  readonly #device: GPUDevice;
  readonly #steps = new Map<StepName, CompiledStep>();

  /** Steps whose files have not changed are taken from `earlier`. */
  constructor(device: GPUDevice, shaders: Shaders, earlier?: SelectionPass) {
    this.#device = device;
    for (const name of Object.keys(STEPS) as StepName[]) {
      const old = earlier && earlier.#steps.get(name);
      this.#steps.set(name, old?.program.isFrom(shaders) ? old : compile(device, shaders, name));
    }
  }

  get programs(): Program[] {
    return Array.from(this.#steps.values(), ({ program }) => program);
  }

  /** Records the pass for one view. */
  encode(
    encoder: GPUCommandEncoder,
    frame: FrameBuffers,
    request: SelectionRequest,
  ): void {
    const { buffers = frame.all, timestampWrites } = request;
    this.#device.queue.writeBuffer(buffers.selection, 0, uniforms(frame, request));
    const { commands, tally, bins, tierDraws } = buffers;
    for (const buffer of [commands, tally, bins, tierDraws]) encoder.clearBuffer(buffer);
    const pass = encoder.beginComputePass({ label: "selection", timestampWrites });
    for (const name of orderOf(request)) {
      const { pipeline, bindings } = this.#steps.get(name)!;
      const { groups }: Step = STEPS[name];
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindings.bind(buffers));
      if (typeof groups !== "string") pass.dispatchWorkgroups(groups?.(buffers) ?? 1);
      else pass.dispatchWorkgroupsIndirect(commands, offsetOf("Commands", groups));
    }
    pass.end();
  }
}

function compile(device: GPUDevice, shaders: Shaders, label: StepName): CompiledStep {
  const { sources, entryPoint, reads, writes }: Step = STEPS[label];
  const program = new Program(device, label, shaders, sources);
  const bindings = new BufferBindings<keyof Buffers>(device, label, GPUShaderStage.COMPUTE, {
    selection: "uniform",
    ...Object.fromEntries(reads.map((name) => [name, "read-only-storage"])),
    ...Object.fromEntries(writes.map((name) => [name, "storage"])),
  });
  const pipeline = device.createComputePipeline({
    label,
    layout: device.createPipelineLayout({ label, bindGroupLayouts: [bindings.layout] }),
    compute: { module: program.module, entryPoint },
  });
  return { program, pipeline, bindings };
}

function uniforms(frame: FrameBuffers, { view, options, isShadow }: SelectionRequest): ArrayBuffer {
  const [eyeHigh, eyeLow] = highAndLow(view.eye);
  const { right, up, forward, focalPx, near, tanHalfFov, halfWidth } = view;
  return UNIFORMS.set(0, {
    eyeHigh,
    eyeLow,
    focalPx,
    near,
    tanHalfFov,
    halfWidth,
    viewFromWorld: [0, 1, 2].flatMap((axis) => [right[axis], up[axis], forward[axis], 0]),
    tolerancePx: options.tolerancePx,
    metric: METRICS.indexOf(options.metric),
    capacity: frame.capacity,
    blockCapacity: frame.blockCapacity,
    mostBlocks: frame.mostBlocks,
    tiers: TIER_USES.indexOf(options.tiers),
    attempts: attemptsFor(options),
    isSoftlyLit: options.isSoftlyLit,
    cull: options.cull,
    tagsAreNormals: options.shading === "plain",
    usesMaps: options.shading === "full" && !isShadow,
    isShadow: Boolean(isShadow),
  }).bytes;
}
