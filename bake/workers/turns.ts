/** Runs jobs that share items in the order asked, and jobs that share none at the same time. */
export class Turns {
  readonly #last = new Map<number, Promise<void>>();

  /** Starts `job` once every earlier job on any of `items` has ended. */
  take(items: number[], job: () => Promise<void>): Promise<void> {
    const done = Promise.all(items.map((item) => this.#last.get(item))).then(job);
    for (const item of items) this.#last.set(item, done);
    return done;
  }
}
