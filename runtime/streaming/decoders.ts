/** The workers that decode chunks. */
import type { StoredPage } from "../../bundle/container.ts";
import { DamagedPage } from "../../bundle/unpack.ts";
import type { BundleChunks, Chunk } from "./chunks.ts";
import type { Answer, Forget, Job } from "./decode_worker.ts";
import type { Planes } from "./store.ts";

const MOST_WORKERS = 4;
/** Starting a worker takes about as long as decoding this many stored bytes. */
const BACKLOG_BYTES = 1 << 18;
/** A worker keeps its process alive, so a renderer that nobody destroys must let it go. */
const IDLE_MS = 3000;

/** Starts workers as the work needs them, and stops them when there is none. */
export class Decoders {
  #workers: Decoder[] = [];
  #idleTimer?: ReturnType<typeof setTimeout>;
  #isDestroyed = false;

  /** If it `isLasting`, its workers stay until it is destroyed: warm ones are far quicker. */
  constructor(private readonly options: { isLasting?: boolean } = {}) {}

  /** Starts the first worker, so that it is ready when the first pages are. */
  warmUp(): void {
    this.#leastBusy();
  }

  /** What a chunk's pool should hold. Rejects with a `DamagedPage` if one is. */
  async decode(asset: BundleChunks, chunk: Chunk, pages: StoredPage[]): Promise<Planes> {
    if (this.#isDestroyed) throw new Error("The renderer is destroyed");
    clearTimeout(this.#idleTimer);
    try {
      return await this.#leastBusy().decode(asset, chunk, pages);
    } finally {
      const isIdle = this.#workers.every(({ backlog }) => backlog === 0);
      if (isIdle && !this.#isDestroyed && !this.options.isLasting) {
        clearTimeout(this.#idleTimer);
        this.#idleTimer = setTimeout(() => this.#stop(), IDLE_MS);
      }
    }
  }

  /** Frees what the workers know of some assets. */
  forget(assets: BundleChunks[]): void {
    for (const worker of this.#workers) worker.forget(assets);
  }

  /** Rejects what is being decoded. */
  destroy(): void {
    this.#isDestroyed = true;
    this.#stop();
  }

  #stop(): void {
    clearTimeout(this.#idleTimer);
    for (const worker of this.#workers.splice(0)) worker.stop(new Error("The decoder was stopped"));
  }

  #leastBusy(): Decoder {
    this.#workers = this.#workers.filter(({ isStopped }) => !isStopped);
    const [best] = this.#workers.toSorted((a, b) => a.backlog - b.backlog);
    const isFull = this.#workers.length >= Math.min(navigator.hardwareConcurrency, MOST_WORKERS);
    if (best && (isFull || best.backlog < BACKLOG_BYTES)) return best;
    return this.#workers[this.#workers.push(new Decoder()) - 1];
  }
}

/** Jobs are sent at once, so that a worker never waits for a frame to end. */
class Decoder {
  /** The stored bytes that it has yet to answer for. */
  backlog = 0;
  isStopped = false;
  readonly #worker = new Worker(new URL("./decode_worker.ts", import.meta.url), { type: "module" });
  readonly #ready = Promise.withResolvers<void>();
  readonly #awaited: PromiseWithResolvers<Answer>[] = [];
  readonly #modelIds = new Map<BundleChunks, number>();
  #lastModelId = 0;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<Answer | "ready">) =>
      data === "ready" ? this.#ready.resolve() : this.#awaited.shift()?.resolve(data);
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.stop(new Error(`A decoder failed: ${event.message}`));
    };
  }

  async decode(asset: BundleChunks, chunk: Chunk, pages: StoredPage[]): Promise<Planes> {
    const { header, base } = asset.bundle;
    const finer = chunk.finer.map(({ id, first, count }) => ({ id, first, count }));
    const isKnown = this.#modelIds.has(asset);
    if (!isKnown) this.#modelIds.set(asset, ++this.#lastModelId);
    const job: Job = {
      modelId: this.#modelIds.get(asset)!,
      model: isKnown ? undefined : { header: { ...header, pages: [] }, base },
      chunk: { pool: chunk.pool, grade: chunk.grade, units: chunk.units, finer },
      // Copies, as a view would take its whole buffer along.
      pages: pages.map(({ page, stored }) => ({ page, stored: new Uint8Array(stored) })),
    };
    const bytes = pages.reduce((sum, { stored }) => sum + stored.length, 0);
    const awaited = Promise.withResolvers<Answer>();
    const moved = job.pages.map(({ stored }) => stored.buffer as ArrayBuffer);
    this.#ready.promise.then(() => this.#worker.postMessage(job, moved));
    this.#awaited.push(awaited);
    this.backlog += bytes;
    const answer = await awaited.promise.finally(() => this.backlog -= bytes);
    if ("planes" in answer) return answer.planes;
    const { damaged, message } = answer;
    throw damaged === undefined
      ? new Error(message)
      : new DamagedPage(pages[damaged].page, message);
  }

  forget(assets: BundleChunks[]): void {
    const message: Forget = { forget: assets.flatMap((asset) => this.#modelIds.get(asset) ?? []) };
    for (const asset of assets) this.#modelIds.delete(asset);
    this.#ready.promise.then(() => this.#worker.postMessage(message));
  }

  stop(reason: Error): void {
    this.isStopped = true;
    this.#worker.terminate();
    for (const { reject } of this.#awaited.splice(0)) reject(reason);
  }
}
