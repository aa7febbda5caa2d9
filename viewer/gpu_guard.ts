import { InputError } from "../bundle/input_error.ts";

/**
 * WebGPU reports its failures aside and carries on, drawing nothing. This makes them rejections.
 */
export class GpuGuard {
  readonly #failure = Promise.withResolvers<never>();

  /** Watches `device` from now on. */
  constructor(device: GPUDevice) {
    const fail = (cause: string, detail: string) => {
      const message = `Cannot draw: ${cause} (${detail.trim().replace(/\s+/g, " ")})`;
      this.#failure.reject(new InputError(message));
    };
    // A failure while nothing is guarded waits for the next `run`.
    this.#failure.promise.catch(() => {});
    device.lost.then(({ message }) => fail("the GPU was lost", message));
    device.addEventListener("uncapturederror", (event) => {
      const { error } = event as GPUUncapturedErrorEvent;
      const cause = error instanceof GPUOutOfMemoryError
        ? "the GPU is out of memory; try a lower --budget or --size"
        : "the GPU refused its work";
      fail(cause, error.message);
    });
  }

  /** The result of `work`, unless the device fails before it ends, or has failed already. */
  run<T>(work: () => Promise<T>): Promise<T> {
    // Events come a turn late, and say more than the exceptions that follow from them.
    const settled = Promise.try(work).finally(() => new Promise((done) => setTimeout(done)));
    return Promise.race([this.#failure.promise, settled]);
  }
}
