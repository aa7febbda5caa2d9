import { InputError } from "../../bundle/input_error.ts";
import { sharedArray } from "./share.ts";
import { type Call, claim, type Greeting, type Reply } from "./task.ts";

/** A task with its input, and the promise that waits for it. */
export interface Job extends Pick<Call, "module" | "name" | "input"> {
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/** Whom a thread tells of its fate. */
export interface ThreadEvents {
  onReply(): void;
  onCrash(): void;
}

/** Enough that a worker does not wait for the pool's thread between short tasks. */
const MOST_JOBS = 4;

/** The pool's end of one worker, with the jobs that it has been sent and has not answered. */
export class Thread {
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #tickets = sharedArray(Int32Array, MOST_JOBS);
  readonly #abandoned = sharedArray(Int32Array, 1);
  readonly #sent: { job: Job; call: Call }[] = [];
  #lastTicket = 0;

  constructor({ onReply, onCrash }: ThreadEvents, preload?: string) {
    this.#worker.postMessage(
      { tickets: this.#tickets, abandoned: this.#abandoned, preload } satisfies Greeting,
    );
    this.#worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      const job = this.#sent.shift()?.job;
      if (!job) return;
      onReply();
      if ("output" in reply) job.resolve(reply.output);
      else job.reject(reply.badInput ? new InputError(reply.error.message) : reply.error);
    };
    this.#worker.onerror = (event) => {
      event.preventDefault();
      for (const job of this.end()) job.reject(new Error(`A worker crashed: ${event.message}`));
      onCrash();
    };
  }

  /** How many jobs it holds. */
  get load(): number {
    return this.#sent.length;
  }

  get isFull(): boolean {
    return this.load === MOST_JOBS;
  }

  send(job: Job): void {
    const { module, name, input } = job;
    const call = {
      module,
      name,
      input,
      ticket: ++this.#lastTicket,
      slot: this.#tickets.indexOf(0),
    };
    Atomics.store(this.#tickets, call.slot, call.ticket);
    try {
      this.#worker.postMessage(call);
      this.#sent.push({ job, call });
    } catch (uncloneable) {
      claim(this.#tickets, call);
      job.reject(uncloneable);
    }
  }

  /** Takes back the first job that waits behind another, if any does. */
  withdraw(): Job | undefined {
    const index = this.#sent.findIndex(({ call }, i) =>
      i > 0 && call.ticket > this.#abandoned[0] && claim(this.#tickets, call)
    );
    return index < 0 ? undefined : this.#sent.splice(index, 1)[0].job;
  }

  /** Gives all its jobs, and has each of them fail at its next checkpoint. */
  abandon(): Job[] {
    Atomics.store(this.#abandoned, 0, this.#lastTicket);
    return this.#sent.map(({ job }) => job);
  }

  /** Ends the worker, and gives the jobs that it will never answer. */
  end(): Job[] {
    this.abandon();
    this.#worker.terminate();
    return this.#sent.splice(0).map(({ job }) => job);
  }
}
