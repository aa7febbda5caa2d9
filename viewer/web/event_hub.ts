/** Server-sent events that each tell a whole state. A slow page skips some, so none pile up. */
import type { LiveEvents } from "./manifest.ts";

type Name = keyof LiveEvents;

interface Listener {
  /** What has changed since it was last sent. */
  owed: Set<Name>;
  /** Set while the connection is ready for more and there is nothing to send. */
  wake?: () => void;
}

/** A page that is stopped in a debugger must not hold up the others. */
const PATIENCE_MS = 1000;

/** The latest event of each name, and the pages that listen. */
export class EventHub implements Disposable {
  readonly #latest = new Map<Name, Uint8Array>();
  readonly #listeners = new Set<Listener>();
  readonly #waiters = new Set<() => void>();
  #isClosed = false;

  /** Tells the pages that listen now, and each that comes later. */
  publish<N extends Name>(name: N, data: LiveEvents[N]): void {
    const event = `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
    this.#latest.set(name, new TextEncoder().encode(event));
    for (const listener of this.#listeners) {
      listener.owed.add(name);
      listener.wake?.();
    }
  }

  /** The body of one page's response. */
  listen(): ReadableStream<Uint8Array> {
    const listener: Listener = { owed: new Set(this.#latest.keys()) };
    this.#listeners.add(listener);
    return new ReadableStream({
      pull: async (controller) => {
        if (listener.owed.size === 0 && !this.#isClosed) {
          const { promise, resolve } = Promise.withResolvers<void>();
          listener.wake = resolve;
          this.#checkSent();
          await promise;
          listener.wake = undefined;
        }
        if (this.#isClosed) return controller.close();
        const [name] = listener.owed;
        listener.owed.delete(name);
        controller.enqueue(this.#latest.get(name)!);
      },
      cancel: () => {
        this.#listeners.delete(listener);
        this.#checkSent();
      },
    }, { highWaterMark: 0 });
  }

  /** Resolves once every connection has taken all that is published. */
  sent(): Promise<void> {
    return new Promise((resolve) => {
      const done = (): void => {
        clearTimeout(timer);
        this.#waiters.delete(done);
        resolve();
      };
      const timer = setTimeout(done, PATIENCE_MS);
      this.#waiters.add(done);
      this.#checkSent();
    });
  }

  /** Ends every stream. */
  [Symbol.dispose](): void {
    this.#isClosed = true;
    for (const { wake } of this.#listeners) wake?.();
    this.#listeners.clear();
    this.#checkSent();
  }

  #checkSent(): void {
    if (!this.#listeners.values().every(({ owed, wake }) => wake && owed.size === 0)) return;
    for (const done of this.#waiters) done();
  }
}
