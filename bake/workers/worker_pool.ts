import type { Task } from "./task.ts";
import { type Job, Thread } from "./thread.ts";

/**
 * Threads that take tasks in the order asked. A thread starts when there is work for it. Each is
 * sent a few tasks ahead, and one that runs out takes over what another has not begun.
 */
export class WorkerPool implements Disposable {
  readonly #waiting: Job[] = [];
  readonly #started = new Set<Thread>();
  #closed = false;
  #signal?: AbortSignal;

  private constructor(readonly threads: number, private readonly preload?: string) {}

  /**
   * A pool of at most `threads` workers: by default, one for each core. One that `warmUp` starts
   * imports the module `preload` as it waits.
   */
  static start(threads: number = navigator.hardwareConcurrency, preload?: string): WorkerPool {
    if (!Number.isInteger(threads) || threads < 1) {
      throw new RangeError(`A pool needs a whole number of threads, at least 1, not ${threads}`);
    }
    return new WorkerPool(threads, preload);
  }

  /** Calls `task` on a worker. `input` is cloned shortly before its turn: `share` what is large. */
  run<In, Out>({ module, name }: Task<In, Out>, input: In): Promise<Out> {
    if (this.#closed) return Promise.reject(new Error(`Cannot run ${name}: the pool is closed`));
    if (this.#signal?.aborted) return Promise.reject(this.#signal.reason);
    return new Promise((resolve, reject) => {
      this.#waiting.push({ module, name, input, resolve, reject });
      this.#dispatch();
    });
  }

  /** Calls `task` once on each thread that is idle. */
  async runOnIdle({ module, name }: Task<void, void>): Promise<void> {
    const idle = [...this.#started].filter(({ load }) => load === 0);
    await Promise.all(
      idle.map((thread) =>
        new Promise((resolve, reject) =>
          thread.send({ module, name, input: undefined, resolve, reject })
        )
      ),
    );
  }

  /** It is closed for good once a worker has crashed. */
  get isClosed(): boolean {
    return this.#closed;
  }

  /**
   * Gives the whole pool to `work`. When that fails or `signal` aborts, its tasks are rejected, and
   * the threads stay warm for the next.
   */
  async lend<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const ended = new AbortController(), either = AbortSignal.any([signal, ended.signal]);
    this.#signal = either;
    either.onabort = () => {
      const sent = [...this.#started].flatMap((thread) => thread.abandon());
      for (const job of [...sent, ...this.#waiting.splice(0)]) job.reject(either.reason);
    };
    try {
      return await work();
    } finally {
      ended.abort();
      this.#signal = undefined;
    }
  }

  /** Starts threads ahead of their work, until there are `count`. */
  warmUp(count: number = this.threads): void {
    const wanted = this.#closed ? 0 : Math.min(count, this.threads);
    while (this.#started.size < wanted) this.#spawn(this.preload);
  }

  /** Ends the threads that have no work: the only sure way to free their kernels' memory. */
  retireIdle(): void {
    for (const thread of this.#started) {
      if (thread.load > 0) continue;
      thread.end();
      this.#started.delete(thread);
    }
  }

  /** Ends the threads. Tasks that have not finished are rejected. */
  close(): void {
    this.#closed = true;
    const unanswered = [...this.#started].flatMap((thread) => thread.end());
    this.#started.clear();
    for (const job of [...unanswered, ...this.#waiting.splice(0)]) {
      job.reject(new Error(`The pool was closed before ${job.name} finished`));
    }
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #dispatch(): void {
    while (this.#waiting.length > 0) {
      const thread = this.#leastLoaded();
      if (thread.isFull) return;
      thread.send(this.#waiting.shift()!);
    }
    for (const thread of this.#started) {
      if (thread.load > 0) continue;
      const job = this.#withdraw();
      if (!job) return;
      thread.send(job);
    }
  }

  /** A new thread, if all are busy and there may be more. */
  #leastLoaded(): Thread {
    let least: Thread | undefined;
    for (const thread of this.#started) if (!least || thread.load < least.load) least = thread;
    return least && (least.load === 0 || this.#started.size === this.threads)
      ? least
      : this.#spawn();
  }

  #withdraw(): Job | undefined {
    for (const thread of this.#started) {
      const job = thread.withdraw();
      if (job) return job;
    }
  }

  #spawn(preload?: string): Thread {
    const events = { onReply: () => this.#dispatch(), onCrash: () => this.close() };
    const thread = new Thread(events, preload);
    this.#started.add(thread);
    return thread;
  }
}
