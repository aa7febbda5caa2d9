/** What is on the GPU, or has room kept for it: both pools, under one budget. */
import { InputError } from "../../bundle/input_error.ts";
import { mapsOf } from "../../bundle/maps.ts";
import { AddressTable } from "./address_table.ts";
import { Atlas } from "./atlas.ts";
import { type ByPool, capacitiesFor, type Claim } from "./budget.ts";
import type { BundleChunks, Chunk, PoolName } from "./chunks.ts";
import { GeometryStore, packPatterns } from "./geometry_store.ts";
import { NONE } from "./layout.ts";
import { Mover } from "./mover.ts";
import { texturesFor } from "./pack_tiles.ts";
import { Pool, type Tenant } from "./pool.ts";
import type { Medium, Planes, Store } from "./store.ts";

/** A chunk and what has become of it. It has an address from when it is asked for. */
export interface Entry extends Tenant {
  asset: BundleChunks;
  chunk: Chunk;
  /** Whether all its bytes are at its address. */
  isComplete: boolean;
}

/** What came of sizing the pools. It is "held back" if only a taking would have helped. */
export type Fitting = "unchanged" | "grew" | "took" | "held back";

const POOLS: PoolName[] = ["geometry", "maps"];
/** What the ends of an atlas's columns may waste of the room for what must stay. */
const PACKING_MARGIN = 1.01;

/** Keeps the table of addresses true to the pools. */
export class Residency {
  readonly entries: Entry[];
  readonly table: AddressTable;
  readonly mover: Mover;
  readonly pools: { geometry: Pool<GeometryStore, Tenant>; maps: Pool<Atlas, Tenant> };
  readonly #least: ByPool<number>;

  /** Keeps room for grade 0 of every asset. `onEvict` is told of entries that lose theirs. */
  constructor(
    private readonly device: GPUDevice,
    assets: BundleChunks[],
    private readonly budgetBytes: number,
    private readonly onEvict: (entry: Entry) => void,
  ) {
    this.entries = assets.flatMap((asset) => asset.chunks.map((chunk) => entryFor(asset, chunk)));
    const headers = assets.map(({ bundle }) => bundle.header);
    const media = {
      geometry: GeometryStore.medium(device),
      maps: Atlas.medium(device, texturesFor(headers.flatMap(mapsOf))),
    };
    const patterns = packPatterns(headers.flatMap(({ levels }) => levels.map((l) => l.factor)));
    const patternUnits = patterns.length / media.geometry.unitBytes;
    const pinned = this.entries.filter(({ grade }) => grade === 0);
    const units = unitsOf(pinned);
    this.#least = {
      geometry: units.geometry + patternUnits,
      maps: Math.floor(PACKING_MARGIN * units.maps),
    };
    for (const name of POOLS) checkFits(assets, this.#least[name], media[name]);

    const onMove = (tenant: Tenant): void => void (isEntry(tenant) && this.#moved(tenant));
    this.table = new AddressTable(device, assets.at(-1)!.endId);
    this.mover = new Mover(device);
    this.pools = {
      geometry: new Pool(this.mover, media.geometry, this.#least.geometry, onMove),
      maps: new Pool(this.mover, media.maps, this.#least.maps, onMove),
    };
    const first = { address: NONE, units: patternUnits, worth: Infinity, wantedAt: 0, grade: 0 };
    this.pools.geometry.admit(first);
    this.pools.geometry.store.write(first.address, [patterns]);
    for (const entry of pinned) this.admit(entry);
  }

  /** What chunks take, those on their way included. */
  get usedBytes(): number {
    return POOLS.reduce((sum, name) => sum + this.#bytes(name, this.pools[name].used), 0);
  }

  /** What the pools take. */
  get allocatedBytes(): number {
    return POOLS.reduce((sum, name) => sum + this.#bytes(name, this.pools[name].capacity), 0);
  }

  /** What one entry takes. */
  bytesOf({ chunk, units }: Entry): number {
    return this.#bytes(chunk.pool, units);
  }

  /** Keeps room for an entry, if it is worth more than what is in the way. */
  admit(entry: Entry): boolean {
    return this.pools[entry.chunk.pool].admit(entry);
  }

  evict(entry: Entry): void {
    this.pools[entry.chunk.pool].evict(entry);
  }

  /**
   * Writes `units` of an entry's planes, from unit `first`. With the last, frames start to use it.
   */
  write(entry: Entry, planes: Planes, first = 0, units = entry.units): void {
    const unitBytes = planes[0].length / entry.units;
    const part = planes.map((all) => all.subarray(first * unitBytes, (first + units) * unitBytes));
    this.mover.submit();
    this.pools[entry.chunk.pool].store.write(entry.address + first, part);
    entry.isComplete = first + units === entry.units;
    this.#moved(entry);
  }

  /** Brings the GPU up to date with the books. No frame may be submitted before this. */
  publish(): void {
    this.mover.submit();
    this.table.flush();
  }

  /** Lets go of the memory that writes are staged in, which otherwise waits for a frame. */
  flushWrites(): void {
    this.device.queue.submit([]);
  }

  /** Sizes the pools for what entries are now worth. `mayTake` lets one take from the other. */
  fit(mayTake: boolean): Fitting {
    const claims = this.#claims();
    const gainsIf = (mayTake: boolean): { name: PoolName; units: number }[] => {
      const bytes = capacitiesFor(this.budgetBytes, claims, mayTake);
      const gainOf = (name: PoolName): number =>
        Math.floor(bytes[name] / this.#bytes(name, 1)) - this.pools[name].capacity;
      return POOLS.map((name) => ({ name, units: gainOf(name) })).filter(({ units }) =>
        units !== 0
      );
    };
    const gains = gainsIf(mayTake);
    for (const { name, units } of gains) this.pools[name].resize(this.pools[name].capacity + units);
    if (gains.length > 0) return gains.some(({ units }) => units < 0) ? "took" : "grew";
    return gainsIf(true).length > 0 ? "held back" : "unchanged";
  }

  /** To be called when entries' worths have changed. */
  rerank(): void {
    for (const name of POOLS) this.pools[name].rerank();
  }

  destroy(): void {
    for (const name of POOLS) this.pools[name].store.destroy();
    this.table.buffer.destroy();
    this.mover.clear();
  }

  #bytes(name: PoolName, units: number): number {
    return units * this.pools[name].medium.unitBytes;
  }

  #claims(): ByPool<Claim> {
    const missing = unitsOf(this.entries.filter((e) => e.address === NONE && e.worth > 0));
    const unwanted = unitsOf(this.entries.filter((e) => e.address !== NONE && e.worth === 0));
    const claim = (name: PoolName): Claim => {
      const { used, capacity, medium } = this.pools[name];
      return {
        least: this.#bytes(name, this.#least[name]),
        needed: this.#bytes(name, used + missing[name] - unwanted[name]),
        desired: this.#bytes(name, used + missing[name]),
        capacity: this.#bytes(name, capacity),
        most: this.#bytes(name, medium.mostUnits),
      };
    };
    return { geometry: claim("geometry"), maps: claim("maps") };
  }

  #moved(entry: Entry): void {
    entry.isComplete &&= entry.address !== NONE;
    this.table.set(entry.chunk.id, entry.isComplete ? entry.address : NONE);
    if (entry.address === NONE) this.onEvict(entry);
  }
}

function entryFor(asset: BundleChunks, chunk: Chunk): Entry {
  const { units, grade } = chunk, worth = grade === 0 ? Infinity : 0;
  return { asset, chunk, address: NONE, units, grade, worth, wantedAt: 0, isComplete: false };
}

function isEntry(tenant: Tenant): tenant is Entry {
  return "chunk" in tenant;
}

function unitsOf(entries: Entry[]): ByPool<number> {
  const sums = { geometry: 0, maps: 0 };
  for (const { chunk, units } of entries) sums[chunk.pool] += units;
  return sums;
}

function checkFits(assets: BundleChunks[], units: number, medium: Medium<Store>): void {
  if (units <= medium.mostUnits) return;
  const names = assets.map(({ bundle }) => bundle.name).join(", ");
  throw new InputError(
    `Cannot draw ${names}: the coarsest levels need ${units * medium.unitBytes} bytes in one ` +
      `piece, and the device offers ${medium.mostUnits * medium.unitBytes}`,
  );
}
