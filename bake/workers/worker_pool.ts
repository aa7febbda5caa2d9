import { InputError } from "../../bundle/input_error.ts";
import type { Call, Reply, Task } from "./task.ts";

interface Job {
  call: Call;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/** Threads that run tasks in the order asked. A thread starts when there is work for it. */
export class WorkerPool implements Disposable {
  readonly #waiting: Job[] = [];
  readonly #idle: Worker[] = [];
  readonly #busy = new Map<Worker, Job>();
  #closed = false;

  private constructor(readonly threads: number) {}

  /** A pool of at most `threads` workers. Default: one for each core. */
  static start(threads: number = navigator.hardwareConcurrency): WorkerPool {
    if (!Number.isInteger(threads) || threads < 1) {
      throw new RangeError(`A pool needs a whole number of threads, at least 1, not ${threads}`);
    }
    return new WorkerPool(threads);
  }

  /** Calls `task` on a worker. `input` is cloned when its turn comes: `share` what is large. */
  run<In, Out>({ module, name }: Task<In, Out>, input: In): Promise<Out> {
    if (this.#closed) return Promise.reject(new Error(`Cannot run ${name}: the pool is closed`));
    return new Promise((resolve, reject) => {
      this.#waiting.push({ call: { module, name, input }, resolve, reject });
      this.#dispatch();
    });
  }

  /** Ends the threads. Tasks that have not finished are rejected. */
  close(): void {
    this.#closed = true;
    for (const worker of [...this.#idle.splice(0), ...this.#busy.keys()]) worker.terminate();
    for (const job of [...this.#busy.values(), ...this.#waiting.splice(0)]) {
      job.reject(new Error(`The pool was closed before ${job.call.name} finished`));
    }
    this.#busy.clear();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #dispatch(): void {
    while (this.#waiting.length > 0 && this.#busy.size < this.threads) {
      const job = this.#waiting.shift()!;
      const worker = this.#idle.pop() ?? this.#spawn();
      try {
        worker.postMessage(job.call);
        this.#busy.set(worker, job);
      } catch (uncloneable) {
        this.#idle.push(worker);
        job.reject(uncloneable);
      }
    }
  }

  #spawn(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      const job = this.#busy.get(worker);
      if (!job) return;
      this.#busy.delete(worker);
      this.#idle.push(worker);
      this.#dispatch();
      if ("output" in reply) job.resolve(reply.output);
      else job.reject(reply.badInput ? new InputError(reply.error.message) : reply.error);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.#busy.get(worker)?.reject(new Error(`A worker crashed: ${event.message}`));
      this.close();
    };
    return worker;
  }
}
