/** Reading, hashing and baking, all off the frame's thread. */
import { InputError } from "../../../bundle/input_error.ts";
import type { Command, Loaf, Message, News, Request, Setup } from "./messages.ts";

/** Frames come first, then what an artist waits for, then what only improves on it. */
const NICENESS = { first: 5, final: 15 };

/**
 * First bakes have a worker that stays, as warm code is twice as fast. Final ones have another while
 * there are any, so that a save never waits for one.
 */
export class Bakery implements Disposable {
  readonly #lanes = new Map<keyof typeof NICENESS, Lane>();
  #rehearsal = new AbortController();
  #firstBakes: Promise<unknown> = Promise.resolve();

  constructor(private readonly setup: Omit<Setup, "niceness">) {}

  /** Rejects when `signal` aborts. Final bakes wait for the first ones that were asked before. */
  async bake(request: Request, signal: AbortSignal, onNews: (news: News) => void): Promise<Loaf> {
    const step = request.step === "final" ? "final" : "first";
    if (request.step === "first") this.#rehearsal.abort();
    if (step === "final") await this.#firstBakes;
    signal.throwIfAborted();
    if (this.#lanes.get(step)?.isEnded !== false) {
      this.#lanes.set(step, new Lane({ ...this.setup, niceness: NICENESS[step] }));
    }
    const lane = this.#lanes.get(step)!, baking = lane.bake(request, signal, onNews);
    if (step === "final") {
      lane.endWhenIdle();
      return await baking;
    }
    this.#firstBakes = Promise.allSettled([this.#firstBakes, baking]).then(() => {});
    return await baking;
  }

  /** Readies it for an edit of an asset that came from the cache. Any first bake ends that. */
  rehearse(request: Omit<Request, "step">): void {
    const { signal } = this.#rehearsal = new AbortController();
    this.bake({ ...request, step: "rehearsal" }, signal, () => {}).catch(() => {});
  }

  /** Cancel its bakes too, or they run to their end. */
  [Symbol.dispose](): void {
    this.#rehearsal.abort();
    for (const lane of this.#lanes.values()) lane.endWhenIdle();
  }
}

interface OpenRequest extends Omit<PromiseWithResolvers<Loaf>, "promise"> {
  onNews(news: News): void;
}

/** The host's end of one worker. */
class Lane {
  isEnded = false;
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #open = new Map<number, OpenRequest>();
  #lastId = 0;
  #isEnding = false;

  constructor(setup: Setup) {
    this.#worker.postMessage(setup);
    this.#worker.onmessage = ({ data }: MessageEvent<Message>) => {
      const open = this.#open.get(data.id);
      if (!open) return;
      if ("news" in data) return open.onNews(data.news);
      if ("loaf" in data) open.resolve(data.loaf);
      else open.reject(data.badInput ? new InputError(data.error.message) : data.error);
      this.#open.delete(data.id);
      if (this.#isEnding) this.endWhenIdle();
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.#end();
      const crash = new Error(`The baker crashed: ${event.message}`);
      for (const { reject } of this.#open.values()) reject(crash);
    };
  }

  bake(request: Request, signal: AbortSignal, onNews: (news: News) => void): Promise<Loaf> {
    const id = ++this.#lastId, { promise, resolve, reject } = Promise.withResolvers<Loaf>();
    const cancel = (): void => {
      this.#worker.postMessage({ id, cancel: true } satisfies Command);
      reject(signal.reason);
    };
    this.#open.set(id, { resolve, reject, onNews: (news) => signal.aborted || onNews(news) });
    this.#worker.postMessage({ id, request } satisfies Command);
    signal.addEventListener("abort", cancel);
    return promise.finally(() => signal.removeEventListener("abort", cancel));
  }

  /** No sooner, as only the worker can tell its pool's threads to stop. */
  endWhenIdle(): void {
    this.#isEnding = true;
    if (this.#open.size === 0) this.#end();
  }

  #end(): void {
    this.isEnded = true;
    this.#worker.terminate();
  }
}
