/** Turns many small reads into a few larger ones, in the order that they were asked for. */

/** Gives exactly `length` bytes. */
export type ReadRange = (offset: number, length: number) => Promise<Uint8Array>;

/** When reads are joined, and how many joined reads run at once. */
export interface MergeOptions {
  /** The most bytes that nobody wants between two reads that are joined. */
  maxGapBytes: number;
  /** Joining stops at this size. A single larger read is not split. */
  maxMergedBytes: number;
  maxInFlight: number;
}

interface Waiting extends PromiseWithResolvers<Uint8Array> {
  start: number;
  end: number;
}

/** A queue of reads. The oldest goes next, and takes its waiting neighbours along. */
export class MergedReads {
  readonly #readRange: ReadRange;
  readonly #options: MergeOptions;
  /** Oldest first. */
  readonly #waiting = new Set<Waiting>();
  #inFlight = 0;

  constructor(readRange: ReadRange, options: MergeOptions) {
    this.#readRange = readRange;
    this.#options = options;
  }

  read(offset: number, length: number): Promise<Uint8Array> {
    const read = { start: offset, end: offset + length, ...Promise.withResolvers<Uint8Array>() };
    // Not at once, so that the caller's other reads of this tick can join it.
    if (this.#waiting.size === 0) queueMicrotask(() => this.#dispatch());
    this.#waiting.add(read);
    return read.promise;
  }

  /** Hands each read that has not started to `readRange` instead. */
  divert(readRange: ReadRange): void {
    for (const { start, end, resolve } of this.#waiting) resolve(readRange(start, end - start));
    this.#waiting.clear();
  }

  /** Fails each read that has not started. */
  rejectWaiting(error: unknown): void {
    this.divert(() => Promise.reject(error));
  }

  #dispatch(): void {
    while (this.#waiting.size > 0 && this.#inFlight < this.#options.maxInFlight) {
      const group = groupOfFirst([...this.#waiting], this.#options);
      for (const read of group.reads) this.#waiting.delete(read);
      this.#run(group);
    }
  }

  async #run({ reads, start, end }: Group): Promise<void> {
    this.#inFlight++;
    try {
      const bytes = await this.#readRange(start, end - start);
      for (const read of reads) read.resolve(bytes.subarray(read.start - start, read.end - start));
    } catch (error) {
      for (const read of reads) read.reject(error);
    }
    this.#inFlight--;
    this.#dispatch();
  }
}

interface Group {
  reads: Waiting[];
  start: number;
  end: number;
}

function groupOfFirst([first, ...others]: Waiting[], options: MergeOptions): Group {
  const { maxGapBytes, maxMergedBytes } = options;
  const group: Group = { reads: [first], start: first.start, end: first.end };
  const later = others.filter(({ start }) => start >= first.start);
  const earlier = others.filter(({ start }) => start < first.start);
  later.sort((a, b) => a.start - b.start);
  earlier.sort((a, b) => b.end - a.end);
  for (const read of [...later, ...earlier]) {
    const gap = Math.max(read.start - group.end, group.start - read.end);
    const [start, end] = [Math.min(group.start, read.start), Math.max(group.end, read.end)];
    if (gap > maxGapBytes || end - start > maxMergedBytes) continue;
    group.reads.push(read);
    [group.start, group.end] = [start, end];
  }
  return group;
}
