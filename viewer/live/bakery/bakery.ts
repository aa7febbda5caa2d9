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
  readonly #lanes = new Map<Request["step"], Lane>();
  #firstBakes: Promise<unknown> = Promise.resolve();

  constructor(private readonly setup: Omit<Setup, "niceness">) {}

  /** Rejects when `signal` aborts. Final bakes wait for the first ones that were asked before. */
  async bake(request: Request, signal: AbortSignal, onNews: (news: News) => void): Promise<Loaf> {
    const { step } = request;
    if (step === "final") await this.#firstBakes;
    signal.throwIfAborted();
    if (this.#lanes.get(step)?.isEnded !== false) {
      this.#lanes.set(step, new Lane({ ...this.setup, niceness: NICENESS[step] }));
    }
    const lane = this.#lanes.get(step)!, baking = lane.bake(request, signal, onNews);
    if (step === "final") return await baking.finally(() => lane.isIdle && lane.end());
    this.#firstBakes = Promise.allSettled([this.#firstBakes, baking]).then(() => {});
    return await baking;
  }

  [Symbol.dispose](): void {
    for (const lane of this.#lanes.values()) lane.end();
  }
}

/** The host's end of one worker. */
class Lane {
  isEnded = false;
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #open = new Map<number, PromiseWithResolvers<Loaf> & { onNews(news: News): void }>();
  #lastId = 0;

  constructor(setup: Setup) {
    this.#worker.postMessage(setup);
    this.#worker.onmessage = ({ data }: MessageEvent<Message>) => {
      const open = this.#open.get(data.id);
      if ("news" in data) open?.onNews(data.news);
      else if ("loaf" in data) open?.resolve(data.loaf);
      else open?.reject(data.badInput ? new InputError(data.error.message) : data.error);
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.end(new Error(`The baker crashed: ${event.message}`));
    };
  }

  get isIdle(): boolean {
    return this.#open.size === 0;
  }

  async bake(request: Request, signal: AbortSignal, onNews: (news: News) => void): Promise<Loaf> {
    const id = ++this.#lastId, outcome = Promise.withResolvers<Loaf>();
    const cancel = (): void => {
      this.#worker.postMessage({ id, cancel: true } satisfies Command);
      outcome.reject(signal.reason);
    };
    this.#open.set(id, { ...outcome, onNews });
    this.#worker.postMessage({ id, request } satisfies Command);
    signal.addEventListener("abort", cancel);
    try {
      return await outcome.promise;
    } finally {
      signal.removeEventListener("abort", cancel);
      this.#open.delete(id);
    }
  }

  end(reason: Error = new Error("The bakery is closed")): void {
    this.isEnded = true;
    this.#worker.terminate();
    for (const { reject } of this.#open.values()) reject(reason);
  }
}
