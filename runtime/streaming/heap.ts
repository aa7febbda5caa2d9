/** Finds blocks their room in one run of addresses. It only keeps the books. */
import type { Span } from "./store.ts";

/** A block that has been given a lower address, and where it was. */
export interface Move<Block> {
  block: Block;
  from: number;
}

/** Blocks in order of address. It sets their `address`. */
export class Heap<Block extends Span> {
  readonly blocks: Block[] = [];
  free: number;

  constructor(private readonly span: Span) {
    this.free = span.units;
  }

  /** Whether a block would fit with no other being moved. */
  hasGap(units: number): boolean {
    return this.#firstGap(units) >= 0;
  }

  /**
   * Puts a block that is no larger than `free` in the first gap that holds it. Failing that, it
   * joins some gaps by sliding down the blocks between them, as few units as it can.
   */
  insert(block: Block): Move<Block>[] {
    const gap = this.#firstGap(block.units);
    const [first, last] = gap >= 0 ? [gap, gap] : this.#cheapestGaps(block.units);
    const moves: Move<Block>[] = [];
    for (let i = first; i < last; i++) {
      moves.push({ block: this.blocks[i], from: this.blocks[i].address });
      this.blocks[i].address = this.#gapStart(i);
    }
    block.address = this.#gapStart(last);
    this.blocks.splice(last, 0, block);
    this.free -= block.units;
    return moves;
  }

  remove(block: Block): void {
    this.blocks.splice(this.blocks.indexOf(block), 1);
    this.free += block.units;
  }

  /**
   * `block` and as many of its neighbours as it takes, whose removal leaves a gap of `units`. They
   * must all be `spare`. Empty if there are not enough.
   */
  clearingAround(block: Block, spare: Set<Block>, units: number): Block[] {
    let first = this.blocks.indexOf(block), end = first + 1;
    while (this.#gapStart(end) + this.#gapSize(end) - this.#gapStart(first) < units) {
      if (spare.has(this.blocks[first - 1])) first--;
      else if (spare.has(this.blocks[end])) end++;
      else return [];
    }
    return this.blocks.slice(first, end);
  }

  /** Gap i lies before block i, and the last gap after them all. */
  #gapStart(i: number): number {
    return i === 0 ? this.span.address : this.blocks[i - 1].address + this.blocks[i - 1].units;
  }

  #gapSize(i: number): number {
    return (this.blocks[i]?.address ?? this.span.address + this.span.units) - this.#gapStart(i);
  }

  #firstGap(units: number): number {
    for (let i = 0; i <= this.blocks.length; i++) if (this.#gapSize(i) >= units) return i;
    return -1;
  }

  /** The run of gaps that adds up to `units` with the least between them. */
  #cheapestGaps(units: number): [number, number] {
    let best: [number, number] = [0, 0], least = Infinity;
    for (let first = 0, last = 0, room = 0, between = 0; last <= this.blocks.length; last++) {
      room += this.#gapSize(last);
      for (; room >= units; first++) {
        if (between < least) [best, least] = [[first, last], between];
        room -= this.#gapSize(first);
        between -= this.blocks[first].units;
      }
      between += this.blocks[last]?.units ?? 0;
    }
    return best;
  }
}
