import type { Span, Store } from "./store.ts";

/**
 * Gathers the pools' copies, to go ahead of the next frame in its own submission: on some drivers
 * a second submission waits for the first. Writes overtake them, so none may be made meanwhile.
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

  /** Submits the copies, and then `work`. */
  submit(...work: GPUCommandBuffer[]): void {
    this.device.queue.submit(this.#encoder ? [this.#encoder.finish(), ...work] : work);
    this.clear();
  }

  /** Forgets the copies. */
  clear(): void {
    this.#encoder = undefined;
    for (const store of this.#retired.splice(0)) store.destroy();
  }
}
