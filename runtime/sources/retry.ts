/** Exponential back-off, for faults that may pass. */
import { cannotRead } from "../../bundle/input_error.ts";

/** How long to keep trying. Both limits count from the last try that brought something new. */
export interface RetryOptions {
  /** The most tries in a row. */
  tries: number;
  /** The first pause. Each is about twice the one before. */
  firstDelayMs: number;
  /** No try starts later than this. */
  patienceMs: number;
}

/** A fault that another try may not meet. Its message is a clause, as for `cannotRead`. */
export class PassingFault extends Error {
  constructor(cause: string, readonly retryAfterMs = 0) {
    super(cause);
  }
}

/** The share of a pause that is left to chance, so that clients do not all return at once. */
const JITTER = 0.25;

/** The pauses between the tries of one task. */
export class Backoff {
  #failures = 0;
  #since = performance.now();

  constructor(
    private readonly name: string,
    private readonly options: RetryOptions,
    private readonly signal: AbortSignal,
  ) {}

  /** Tries that have failed in a row. */
  get failures(): number {
    return this.#failures;
  }

  /** The task has moved on, so its failures so far are forgiven. */
  reset(): void {
    this.#failures = 0;
    this.#since = performance.now();
  }

  /** Resolves when it is time to try again, or throws if `error` is final. */
  async after(error: unknown): Promise<void> {
    this.signal.throwIfAborted();
    if (!(error instanceof PassingFault)) throw error;
    const { tries, firstDelayMs, patienceMs } = this.options;
    const ownDelayMs = firstDelayMs * 2 ** this.#failures++ * (1 - JITTER * Math.random());
    const delayMs = Math.max(ownDelayMs, error.retryAfterMs);
    if (this.#failures >= tries || performance.now() + delayMs > this.#since + patienceMs) {
      const count = this.#failures > 1 ? ` (tried ${this.#failures} times)` : "";
      throw cannotRead(this.name, error.message + count);
    }
    await sleep(delayMs, this.signal);
  }
}

function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal.reason);
    };
    const timer = setTimeout(() => {
      signal.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal.addEventListener("abort", abort, { once: true });
  });
}
