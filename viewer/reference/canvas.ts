import { BACKGROUND } from "../../runtime/background.ts";
import { groupOf } from "../../runtime/buffers.ts";
import type { View } from "../../runtime/camera.ts";
import { MAX_BATCH_INSTANCES, PLACEMENT_FLOATS } from "./batches.ts";
import type { Pipelines } from "./pipelines.ts";
import type { Resources } from "./resources.ts";

/** A view, and what is drawn through it: the picture, or a shadow map, which has only depth. */
export class Canvas {
  readonly #device: GPUDevice;
  readonly #placements: GPUBuffer;
  readonly #groups: GPUBindGroup[];
  #loadOp: GPULoadOp = "clear";

  constructor(
    resources: Resources,
    { layouts }: Pipelines,
    readonly view: View,
    private readonly depth: GPUTextureView,
    private readonly picture?: {
      color: GPUTextureView;
      lights: GPUBindGroup;
      background?: GPUColor;
    },
  ) {
    const { STORAGE, UNIFORM } = GPUBufferUsage, device = this.#device = resources.device;
    const room = new Float32Array(MAX_BATCH_INSTANCES * PLACEMENT_FLOATS);
    this.#placements = resources.buffer("reference placements", room, STORAGE);
    const buffers = [
      resources.buffer("reference view", view.clipFromWorld, UNIFORM),
      this.#placements,
    ];
    this.#groups = buffers.map((buffer, i) =>
      groupOf(device, buffer.label, layouts[i], [{ buffer }])
    );
  }

  /** Runs one pass to its end, so that work never piles up into what a driver takes for a hang. */
  async draw(...pass: Parameters<Canvas["submit"]>): Promise<void> {
    this.submit(...pass);
    await this.#device.queue.onSubmittedWorkDone();
  }

  /** Starts one pass. The first clears the canvas. */
  submit(
    record?: (pass: GPURenderPassEncoder) => void,
    placements?: Float32Array<ArrayBuffer>,
  ): void {
    const { queue } = this.#device, { picture } = this, loadOp = this.#loadOp;
    this.#loadOp = "load";
    if (placements) queue.writeBuffer(this.#placements, 0, placements);
    const encoder = this.#device.createCommandEncoder({ label: "reference" });
    const pass = encoder.beginRenderPass({
      label: "reference",
      colorAttachments: picture
        ? [{
          view: picture.color,
          clearValue: picture.background ?? BACKGROUND,
          loadOp,
          storeOp: "store",
        }]
        : [],
      depthStencilAttachment: {
        view: this.depth,
        depthClearValue: 0,
        depthLoadOp: loadOp,
        depthStoreOp: "store",
      },
    });
    this.#groups.forEach((group, i) => pass.setBindGroup(i, group));
    if (picture) pass.setBindGroup(3, picture.lights);
    record?.(pass);
    pass.end();
    queue.submit([encoder.finish()]);
  }
}
