/** One store and its tenants: who may come in, who must go, and the copies that follow. */
import { Heap, type Move } from "./heap.ts";
import { NONE } from "./layout.ts";
import type { Mover } from "./mover.ts";
import type { Medium, Span, Store } from "./store.ts";

/** Something that takes room. Its `address` is NONE while it has none. */
export interface Tenant extends Span {
  /** The error in pixels that it prevents: 0 if nothing wants it, and infinite if it must stay. */
  worth: number;
  /** When it was last wanted. */
  wantedAt: number;
  grade: number;
}

/** Only a tenant worth this many times more displaces another, so that no two take turns. */
const DISPLACING_MARGIN = 1.5;

/** Orders tenants by how soon they go: the unwanted by age, then by worth, the finer first. */
export function byStanding(a: Tenant, b: Tenant): number {
  return a.worth - b.worth || a.wantedAt - b.wantedAt || b.grade - a.grade;
}

/** The books change at once, and the bytes follow when the mover is submitted. */
export class Pool<S extends Store, T extends Tenant> {
  store: S;
  /** The units that tenants take. */
  used = 0;
  #heaps: Heap<T>[];
  readonly #homes = new Map<T, Heap<T>>();
  #ranked?: T[];
  /**
   * The last that found no room. Nor will a larger one that is worth less, until something changes.
   */
  #refused?: T;

  /** `onMove` is told of each tenant whose address changes, to NONE if it is evicted. */
  constructor(
    private readonly mover: Mover,
    readonly medium: Medium<S>,
    public capacity: number,
    private readonly onMove: (tenant: T) => void,
  ) {
    this.store = medium.create(capacity);
    this.#heaps = this.store.segments.map((segment) => new Heap(segment));
  }

  /** To be called when tenants' worths have changed. */
  rerank(): void {
    this.#ranked = this.#refused = undefined;
  }

  /**
   * Finds a tenant room, if it is worth more than what is in the way. Otherwise nothing changes.
   */
  admit(tenant: T): boolean {
    const { units, worth } = tenant, refused = this.#refused;
    if (refused && units >= refused.units && worth <= refused.worth) return false;
    const heap = this.#heaps.find((heap) => heap.free >= units && heap.hasGap(units)) ??
      this.#clearGap(units) ?? this.#clearUnits(tenant);
    if (!heap) {
      this.#refused = tenant;
      return false;
    }
    this.#slide(heap.insert(tenant));
    this.#homes.set(tenant, heap);
    this.used += units;
    return true;
  }

  evict(tenant: T): void {
    this.#homes.get(tenant)!.remove(tenant);
    this.#homes.delete(tenant);
    this.used -= tenant.units;
    this.#refused = undefined;
    tenant.address = NONE;
    this.onMove(tenant);
  }

  /**
   * Moves to a store of another size. Tenants keep their order, so those that came first stay put.
   */
  resize(capacity: number): void {
    for (const tenant of this.#ranking()) if (this.used > capacity) this.evict(tenant);
    this.#refused = undefined;
    const old = this.store, store = this.medium.create(capacity);
    const heaps = store.segments.map((segment) => new Heap<T>(segment));
    const { true: pinned = [], false: others = [] } = Object.groupBy(
      this.#heaps.flatMap(({ blocks }) => blocks),
      ({ worth }) => `${worth === Infinity}`,
    );
    const moves: Move<T>[] = [];
    for (const tenant of [...pinned, ...others]) {
      const { address, units } = tenant, heap = heaps.find(({ free }) => free >= units);
      if (!heap) {
        this.evict(tenant);
        continue;
      }
      heap.insert(tenant);
      this.#homes.set(tenant, heap);
      moves.push({ block: tenant, from: address });
    }
    for (const copy of this.#copiesFor(moves)) this.mover.copy(old, copy, store, copy.to);
    this.mover.retire(old);
    [this.store, this.#heaps, this.capacity] = [store, heaps, capacity];
  }

  /**
   * Those that were here when worths last changed. Any that came since are worth more than the
   * rest.
   */
  #ranking(): T[] {
    const ranked = this.#ranked?.filter((tenant) => this.#homes.has(tenant));
    return this.#ranked = ranked ?? [...this.#homes.keys()].sort(byStanding);
  }

  /** Evicts the oldest unwanted tenants that lie together, which spares the others a move. */
  #clearGap(units: number): Heap<T> | undefined {
    const spare = new Set<T>();
    for (const tenant of this.#ranking()) {
      if (tenant.worth > 0) break;
      const heap = this.#homes.get(tenant)!;
      const leaving = heap.clearingAround(tenant, spare.add(tenant), units);
      for (const each of leaving) this.evict(each);
      if (leaving.length > 0) return heap;
    }
  }

  /** Evicts the lowest tenants of the segment that first has enough of them, wherever they lie. */
  #clearUnits({ units, worth }: T): Heap<T> | undefined {
    const mayGo = (tenant: T): boolean => tenant.worth * DISPLACING_MARGIN < worth;
    const room = new Map(this.#heaps.map((heap) => [heap, heap.free]));
    let heap = this.#heaps.find(({ free }) => free >= units);
    const ranking = this.#ranking();
    for (let i = 0; !heap && i < ranking.length && mayGo(ranking[i]); i++) {
      const home = this.#homes.get(ranking[i])!;
      room.set(home, room.get(home)! + ranking[i].units);
      if (room.get(home)! >= units) heap = home;
    }
    for (const tenant of ranking) {
      if (!heap || heap.free >= units) break;
      if (this.#homes.get(tenant) === heap) this.evict(tenant);
    }
    return heap;
  }

  /** WebGPU does not copy within a buffer or a texture, so each tenant goes by way of another. */
  #slide(moves: Move<T>[]): void {
    if (moves.length === 0) return;
    const { store, mover } = this;
    const copies = this.#copiesFor(moves);
    const spare = this.medium.create(copies.reduce((most, { units }) => Math.max(most, units), 0));
    for (const copy of copies) {
      mover.copy(store, copy, spare, 0);
      mover.copy(spare, { address: 0, units: copy.units }, store, copy.to);
    }
    mover.retire(spare);
  }

  /** Announces moves, and joins those of neighbours that stay neighbours. */
  #copiesFor(moves: Move<T>[]): (Span & { to: number })[] {
    const copies: (Span & { to: number })[] = [];
    for (const { block, from } of moves) {
      this.onMove(block);
      const last = copies.at(-1);
      if (last && last.address + last.units === from && last.to + last.units === block.address) {
        last.units += block.units;
      } else copies.push({ address: from, units: block.units, to: block.address });
    }
    return copies;
  }
}
