/**
 * Draws the shadow maps, each with levels that are chosen for its own view. A scene stands still, so
 * a map is kept until its view moves, or something that it lacked has come.
 */
import { storageBuffer, uniformBuffer } from "../buffers.ts";
import type { View } from "../camera.ts";
import type { Buffers, Capacity, FrameBuffers } from "../frame_buffers.ts";
import type { Feedback } from "../frame_meter.ts";
import type { Lit } from "../light/light_bindings.ts";
import { sizeOf } from "../records.ts";
import type { AddressTable } from "../streaming/address_table.ts";
import { NONE } from "../streaming/layout.ts";
import type { DrawPass } from "./draw_pass.ts";
import type { Passes } from "./passes.ts";
import type { SelectionOptions } from "./selection_pass.ts";

/** What a map has of its own. It borrows the rest of the frame's buffers, before the camera does. */
type OwnBuffers = Pick<Buffers, "selection" | "drawing" | "tally">;

/** One choice of levels for one map. */
export interface Casting {
  own: OwnBuffers;
  /** All that the choice was asked for. */
  key: string;
  passes: Passes;
  /** The table of addresses and the frame's room, as they were. */
  addresses: Uint32Array;
  capacity: Capacity;
  /** Undefined if it was only surveyed. */
  drawnInto?: GPUTexture;
  /** What it wanted and did not have, once its feedback is read. */
  lacked?: { chunks: number[]; room: boolean };
}

/** What to cast. */
export interface ShadowRequest {
  passes: Passes;
  lit: Lit;
  options: SelectionOptions;
  /** Without it, the pass only finds what the maps would want. */
  target?: GPUTexture;
}

/** Knows what each layer of the shadow maps holds. */
export class ShadowPass {
  readonly #castings = new Map<number, Casting>();
  #current: Casting[] = [];

  constructor(
    private readonly device: GPUDevice,
    private readonly frame: FrameBuffers,
    private readonly table: AddressTable,
    private readonly drawing: DrawPass,
  ) {}

  /** Whether some map of the last frame would be better if it were drawn again. */
  get isStale(): boolean {
    return this.#current.some((casting) => this.#couldImprove(casting));
  }

  /** Records the maps that have to change, and gives all that the frame has. */
  encode(encoder: GPUCommandEncoder, request: ShadowRequest): Casting[] {
    const { passes, lit, options: { tolerancePx, metric, cull, tiers }, target } = request;
    return this.#current = lit.shadows.flat().map(({ view, layer }) => {
      const key = JSON.stringify([view, tolerancePx, metric, cull, tiers]);
      const old = this.#castings.get(layer);
      const isKept = old?.key === key && old.passes === passes && !this.#couldImprove(old) &&
        (!target || old.drawnInto === target);
      if (isKept) return old;
      const own = old?.own ?? this.#createBuffers();
      this.#cast(encoder, request, own, view, layer);
      const had = { addresses: this.table.addresses.slice(), capacity: this.frame.capacity };
      const casting = { own, key, passes, drawnInto: target, ...had };
      this.#castings.set(layer, casting);
      return casting;
    });
  }

  /** Takes the feedback of some castings, in their order. */
  learn(castings: Casting[], feedback: Feedback[]): void {
    castings.forEach((casting, i) => {
      if (casting.lacked) return;
      const { worths, isCoarsened } = feedback[i], { addresses } = casting;
      const chunks = [...worths.keys()].filter((id) => worths[id] > 0 && addresses[id] === NONE);
      casting.lacked = { chunks, room: isCoarsened };
    });
  }

  /** To be called when the instances have moved. */
  forget(): void {
    for (const casting of this.#castings.values()) casting.key = "";
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    for (const { own } of this.#castings.values()) {
      for (const buffer of Object.values(own)) buffer.destroy();
    }
  }

  #cast(
    encoder: GPUCommandEncoder,
    { passes, options, target }: ShadowRequest,
    own: OwnBuffers,
    view: View,
    layer: number,
  ): void {
    const buffers = { ...this.frame.all, ...own };
    // A map is kept, so it is worth the best attempt.
    const patient = { ...options, isShortOfRoom: true };
    const selection = {
      view,
      options: patient,
      buffers,
      isShadow: true,
      tessellates: Boolean(target),
    };
    passes.selection.encode(encoder, this.frame, selection);
    if (!target) return;
    const depth = target.createView({ dimension: "2d", baseArrayLayer: layer });
    this.drawing.encodeDepth(encoder, buffers, { pipelines: passes.drawing, depth, view });
  }

  #couldImprove({ lacked, capacity }: Casting): boolean {
    if (!lacked) return false;
    return lacked.chunks.some((id) => this.table.addresses[id] !== NONE) ||
      (lacked.room && capacity !== this.frame.capacity);
  }

  #createBuffers(): OwnBuffers {
    return {
      selection: uniformBuffer(this.device, "shadow selection", sizeOf("Selection")),
      drawing: uniformBuffer(this.device, "shadow drawing", sizeOf("Drawing")),
      tally: storageBuffer(this.device, "shadow tally", this.frame.all.tally.size),
    };
  }
}
