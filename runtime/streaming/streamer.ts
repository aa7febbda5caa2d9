/**
 * From a frame's feedback to resident pages: what is worth most is given room, fetched, decoded by
 * a worker, and uploaded a little each frame. docs/streaming.md has the rules and their reasons.
 */
import { SourceChanged } from "../../bundle/byte_source.ts";
import { DamagedBundle } from "../../bundle/damaged_bundle.ts";
import type { BundleChunks } from "./chunks.ts";
import { Decoders } from "./decoders.ts";
import { byStanding } from "./pool.ts";
import { type Entry, Residency } from "./residency.ts";
import type { Planes } from "./store.ts";
import { Wants } from "./wants.ts";

/** How much to hold and to upload, and whom to tell of trouble. */
export interface StreamerOptions {
  budgetBytes: number;
  /** In one frame. */
  uploadBytes: number;
  /** How long a bundle that cannot be reached is left alone. */
  pauseMs: number;
  /** Told once of each different reason why some pages will not come. */
  onFailure: (error: Error, asset: BundleChunks) => void;
}

/** A chunk on its way. */
interface Load {
  planes?: Planes;
  uploadedUnits: number;
}

/** Enough to keep a line busy, and little enough that a turn of the camera is soon answered. */
const IN_FLIGHT = { chunks: 64, bytes: 8 << 20 };
/** Starting a chunk costs the frame's thread about 0.2 ms, so a burst is spread over frames. */
const STARTS_PER_FRAME = 6;
/** Taking memory from the other pool copies both, so it waits for this many reports. */
const REPORTS_BETWEEN_TAKINGS = 16;

/** One scene's pages, over time. */
export class Streamer {
  readonly residency: Residency;
  readonly #options: StreamerOptions;
  readonly #decoders = new Decoders();
  readonly #wants: Wants;
  readonly #loads = new Map<Entry, Load>();
  /** Wanted and not yet tried, the most wanted last. */
  #waiting: Entry[] = [];
  /** What could not be had, until it is. */
  readonly #failed = new Set<Entry>();
  readonly #damaged = new Set<Entry>();
  readonly #pausedUntil = new Map<BundleChunks, number>();
  readonly #told = new Set<string>();
  #arrival = Promise.withResolvers<void>();
  #reportsSinceTaking = Infinity;
  #hasFreedRoom = false;
  #isHeldBack = false;
  #startsLeft = 0;
  #settlers = 0;
  #isDestroyed = false;

  constructor(device: GPUDevice, assets: BundleChunks[], options: StreamerOptions) {
    this.#options = options;
    const onEvict = (entry: Entry): void => void this.#loads.delete(entry);
    this.residency = new Residency(device, assets, options.budgetBytes, onEvict);
    this.#wants = new Wants(this.residency.entries);
  }

  /** Pages that are wanted and on their way, or next in line. */
  get pendingPages(): number {
    return countPages([...this.#loads.keys(), ...this.#waiting]);
  }

  /** Pages that are wanted, and damaged or out of reach. */
  get failedPages(): number {
    return countPages([...this.#failed].filter(({ worth }) => worth > 0));
  }

  /** Whether the next frame has something to start, to upload or to show. */
  get hasNews(): boolean {
    const { table, mover } = this.residency;
    return table.isChanged || mover.isPending ||
      this.#loads.values().some(({ planes }) => planes) ||
      (this.#waiting.length > 0 && this.#startsLeft <= 0);
  }

  /** Whether hearing from the same frame again could bring more. */
  get wantsReport(): boolean {
    const now = performance.now();
    return this.#isHeldBack || this.#hasFreedRoom ||
      this.#pausedUntil.values().some((time) => time <= now);
  }

  /** Loads tier 0 of every asset. No frame can be drawn without it, so a failure rejects. */
  async open(): Promise<void> {
    this.#decoders.warmUp();
    const pinned = this.residency.entries.filter(({ tier }) => tier === 0);
    await Promise.all(pinned.map(async (entry) => {
      const planes = await this.#fetch(entry).catch((error) => {
        this.#tell(error, entry);
        throw error;
      });
      if (!this.#isDestroyed) this.residency.write(entry, planes);
    }));
  }

  /** Takes one frame's feedback, and starts on what it wants. */
  report(worths: Float32Array, tolerancePx: number): void {
    if (this.#isDestroyed) return;
    const isSettling = this.#settlers > 0;
    if (!isSettling) this.#resume(performance.now());
    const { missing, isHolding } = this.#wants.update(worths, tolerancePx, !isSettling);
    this.#waiting = missing.filter((entry) => this.#canBeHad(entry)).sort(byStanding);
    this.residency.rerank();

    const mayTake = ++this.#reportsSinceTaking > REPORTS_BETWEEN_TAKINGS || isSettling;
    const fitting = this.#waiting.length > 0 ? this.residency.fit(mayTake) : "unchanged";
    if (fitting === "took") this.#reportsSinceTaking = 0;
    this.#isHeldBack = fitting === "held back" || (isHolding && this.#waiting.length > 0);
    this.#hasFreedRoom = fitting === "took";
    this.#startLoads();
  }

  /** Uploads what has arrived, up to a frame's share, and tells the GPU where everything is. */
  beginFrame(): void {
    this.#startsLeft = STARTS_PER_FRAME;
    if (!this.residency.mover.isPending) this.#upload(this.#options.uploadBytes);
    this.residency.table.flush();
  }

  /** Submits a frame, behind the copies that it depends on. */
  endFrame(frame: GPUCommandBuffer): void {
    this.residency.mover.submit(frame);
  }

  /** Until this is disposed of, only the latest report counts, and what fails is not tried again. */
  settling(): Disposable {
    if (this.#settlers++ === 0) this.#resume(Number.MAX_VALUE);
    return { [Symbol.dispose]: () => void this.#settlers-- };
  }

  /** Uploads all that the last report can bring. Returns whether another report might bring more. */
  async drain(): Promise<boolean> {
    for (;;) {
      if (this.#isDestroyed) throw new Error("Cannot draw: the renderer is destroyed");
      // This also lets go of the memory that earlier uploads were staged in.
      this.residency.mover.submit();
      this.#upload(Infinity);
      if (this.#loads.size === 0) return this.hasNews || this.#hasFreedRoom;
      await this.#arrival.promise;
    }
  }

  destroy(): void {
    this.#isDestroyed = true;
    this.#waiting = [];
    this.#loads.clear();
    this.#arrival.resolve();
    this.#decoders.destroy();
    this.residency.destroy();
  }

  #canBeHad(entry: Entry): boolean {
    if (this.#pausedUntil.has(entry.asset)) this.#failed.add(entry);
    return !this.#damaged.has(entry) && !this.#pausedUntil.has(entry.asset);
  }

  #resume(now: number): void {
    for (const [asset, time] of this.#pausedUntil) if (time <= now) this.#pausedUntil.delete(asset);
  }

  /** Room is found before a page is fetched, so none is fetched in vain. */
  #startLoads(): void {
    const { residency } = this;
    let bytes = this.#loads.keys().reduce((sum, entry) => sum + residency.bytesOf(entry), 0);
    while (bytes < IN_FLIGHT.bytes && this.#loads.size < IN_FLIGHT.chunks) {
      if (this.#settlers === 0 && this.#startsLeft <= 0) return;
      const entry = this.#waiting.pop();
      if (!entry) return;
      if (!this.#canBeHad(entry) || !residency.admit(entry)) continue;
      bytes += residency.bytesOf(entry);
      this.#startsLeft--;
      this.#load(entry);
    }
  }

  async #load(entry: Entry): Promise<void> {
    const load: Load = { uploadedUnits: 0 };
    this.#loads.set(entry, load);
    try {
      load.planes = await this.#fetch(entry);
      this.#failed.delete(entry);
    } catch (error) {
      // It may have been evicted meanwhile, and even asked for again.
      if (this.#loads.get(entry) === load) this.#fail(entry, error as Error);
    }
    this.#arrival.resolve();
    this.#arrival = Promise.withResolvers();
  }

  #fetch({ asset, chunk }: Entry): Promise<Planes> {
    return asset.bundle.read(chunk.pages, (pages) => this.#decoders.decode(asset, chunk, pages));
  }

  #fail(entry: Entry, error: Error): void {
    this.residency.evict(entry);
    this.#hasFreedRoom = true;
    this.#failed.add(entry);
    if (error instanceof DamagedBundle) this.#damaged.add(entry);
    else {
      const pauseMs = error instanceof SourceChanged ? Infinity : this.#options.pauseMs;
      this.#pausedUntil.set(entry.asset, performance.now() + pauseMs);
    }
    this.#tell(error, entry);
  }

  #tell(error: Error, { asset }: Entry): void {
    if (this.#isDestroyed || this.#told.has(error.message)) return;
    this.#told.add(error.message);
    this.#options.onFailure(error, asset);
  }

  /** The most wanted goes first. A large chunk takes several frames. */
  #upload(bytes: number): void {
    const { residency } = this;
    const ready = [...this.#loads].filter(([, { planes }]) => planes)
      .sort(([a], [b]) => byStanding(b, a));
    for (const [i, [entry, load]] of ready.entries()) {
      const unitBytes = residency.bytesOf(entry) / entry.units;
      const allowed = Math.max(Math.floor(bytes / unitBytes), i === 0 ? 1 : 0);
      const units = Math.min(entry.units - load.uploadedUnits, allowed);
      if (units === 0) break;
      residency.write(entry, load.planes!, load.uploadedUnits, units);
      load.uploadedUnits += units;
      bytes -= units * unitBytes;
      if (!entry.isComplete) continue;
      this.#loads.delete(entry);
      // Freed now, they do not bring on the collector.
      for (const { buffer } of load.planes!) buffer.transfer(0);
    }
    this.#startLoads();
  }
}

function countPages(entries: Entry[]): number {
  return entries.reduce((sum, { chunk }) => sum + chunk.pages.length, 0);
}
