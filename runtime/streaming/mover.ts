import type { Span, Store } from "./store.ts";

/**
 * Gathers the pools' copies until the next frame, because some drivers make a submission wait for
 * the one before. They do not share the frame's, which a bad target would void.
 */
export class Mover {
  #encoder?: GPUCommandEncoder;
  readonly #retired: Store[] = [];

  constructor(private readonly device: GPUDevice) {}

  /** Whether there are copies that have not been submitted. */
  get isPending(): boolean {
    return this.#encoder !== undefined;
  }

  copy<S extends Store>(from: S, span: Span, to: S, address: number): void {
    this.#encoder ??= this.device.createCommandEncoder({ label: "move chunks" });
    from.copy(this.#encoder, span, to, address);
  }

  /** Destroys a store once its copies are submitted. */
  retire(store: Store): void {
    this.#retired.push(store);
  }

  /** To be called before any write to a store, or frame, which would otherwise overtake them. */
  submit(): void {
    if (this.#encoder) this.device.queue.submit([this.#encoder.finish()]);
    this.clear();
  }

  /** Forgets the copies. */
  clear(): void {
    this.#encoder = undefined;
    for (const store of this.#retired.splice(0)) store.destroy();
  }
}
