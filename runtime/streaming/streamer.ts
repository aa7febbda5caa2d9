/**
 * From a frame's feedback to resident pages: what is worth most is given room, fetched, decoded by
 * a worker, and uploaded a little each frame. docs/streaming.md has the rules and their reasons.
 */
import type { BundleChunks } from "./chunks.ts";
import { Decoders } from "./decoders.ts";
import { byStanding } from "./pool.ts";
import type { RecentChunks } from "./recent_chunks.ts";
import { type Entry, Residency } from "./residency.ts";
import { Setbacks } from "./setbacks.ts";
import type { Planes } from "./store.ts";
import { Wants } from "./wants.ts";

/** How much to hold and to upload, and whom to tell of trouble. */
export interface StreamerOptions {
  budgetBytes: number;
  /** In one frame. */
  uploadBytes: number;
  /** How long a bundle that cannot be reached is left alone. */
  pauseMs: number;
  /** Told when a bundle is first found damaged, goes out of reach, or is replaced. */
  onFailure: (error: Error, asset: BundleChunks) => void;
  /** Workers that outlive the streamer. Default: its own. */
  decoders?: Decoders;
  /** Default: nothing is kept once it is uploaded. */
  recent?: RecentChunks;
}

/** A chunk on its way. */
interface Load {
  planes?: Planes;
  uploadedUnits: number;
}

/**
 * What may be on its way, with the least chunk counting as `leastChunk`. One bundle's share keeps a
 * line busy, lets a turn of the camera be answered soon, and leaves room if its server hangs.
 */
const IN_FLIGHT_BYTES = { all: 24 << 20, bundle: 6 << 20, leastChunk: 1 << 17 };
/** Starting a chunk costs the frame's thread about 0.2 ms, so a burst is spread over frames. */
const STARTS_PER_FRAME = 6;
/** Taking memory from the other pool copies both, so it waits for this many reports. */
const REPORTS_BETWEEN_TAKINGS = 16;

/** One scene's pages, over time. */
export class Streamer {
  readonly residency: Residency;
  /** The pages that the last report wanted, and that are damaged or out of reach. */
  failedPages = 0;
  readonly #options: StreamerOptions;
  readonly #decoders: Decoders;
  readonly #wants: Wants;
  readonly #setbacks: Setbacks;
  readonly #loads = new Map<Entry, Load>();
  /** Wanted and not yet tried, the most wanted last. */
  #waiting: Entry[] = [];
  #arrival = Promise.withResolvers<void>();
  #reportsSinceTaking = Infinity;
  /** Room has changed hands since the last report, so its refusals may no longer hold. */
  #isReportOutdated = false;
  /** Something is missing that only the passing of reports keeps out. */
  #isHeldBack = false;
  #startsLeft = 0;
  #isSettling = false;
  #isDestroyed = false;

  constructor(
    device: GPUDevice,
    private readonly assets: BundleChunks[],
    options: StreamerOptions,
  ) {
    this.#decoders = options.decoders ?? new Decoders();
    this.#options = options;
    const onEvict = (entry: Entry): void => void this.#loads.delete(entry);
    this.residency = new Residency(device, assets, options.budgetBytes, onEvict);
    this.#wants = new Wants(this.residency.entries);
    this.#setbacks = new Setbacks(options.pauseMs);
  }

  /** Pages that are wanted and on their way, or next in line. */
  get pendingPages(): number {
    return countPages([...this.#loads.keys(), ...this.#waiting]);
  }

  get isSettling(): boolean {
    return this.#isSettling;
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
    return this.#isHeldBack || this.#isReportOutdated || this.#setbacks.isDue;
  }

  /** Loads grade 0 of every asset. No frame can be drawn without it, so a failure rejects. */
  async open(): Promise<void> {
    this.#decoders.warmUp();
    const pinned = this.residency.entries.filter(({ grade }) => grade === 0);
    await Promise.all(pinned.map(async (entry) => {
      const planes = await this.#fetch(entry).catch((error) => {
        if (!this.#isDestroyed) this.#options.onFailure(error, entry.asset);
        throw error;
      });
      if (!this.#isDestroyed) this.residency.write(entry, planes);
    }));
  }

  /** Takes one frame's feedback, and starts on what it wants. */
  report(worths: Float32Array, tolerancePx: number): void {
    if (this.#isDestroyed) return;
    const { residency } = this, setbacks = this.#setbacks, isSettling = this.#isSettling;
    if (!isSettling) setbacks.resume(performance.now());
    const { missing, isHolding } = this.#wants.update(worths, tolerancePx, !isSettling);
    this.failedPages = countPages(missing.filter((entry) => setbacks.bars(entry)));
    this.#waiting = missing.filter((entry) => !setbacks.bars(entry)).sort(byStanding);
    residency.rerank();

    const mayTake = ++this.#reportsSinceTaking > REPORTS_BETWEEN_TAKINGS || isSettling;
    const fitting = this.#waiting.length > 0 ? residency.fit(mayTake) : "unchanged";
    if (fitting === "took") this.#reportsSinceTaking = 0;
    this.#isHeldBack = fitting === "held back" || (isHolding && this.#waiting.length > 0);
    this.#isReportOutdated = fitting === "took";
    this.#startLoads();
  }

  /** Uploads what has arrived, up to a frame's share, and tells the GPU where everything is. */
  beginFrame(): void {
    this.#checkAlive();
    this.#startsLeft = STARTS_PER_FRAME;
    this.#upload(this.#options.uploadBytes);
    this.residency.publish();
  }

  /** During `work`, only the latest report counts, and what fails is not tried again. */
  async settling<T>(work: () => Promise<T>): Promise<T> {
    this.#setbacks.resume(Number.MAX_VALUE);
    this.#isSettling = true;
    try {
      return await work();
    } finally {
      this.#isSettling = false;
    }
  }

  /**
   * Uploads all that the last report can bring. Returns whether another report might bring more.
   */
  async drain(): Promise<boolean> {
    const before = this.residency.table.changes;
    for (;;) {
      this.#checkAlive();
      this.#upload(Infinity);
      if (this.#loads.size === 0) break;
      this.residency.flushWrites();
      await this.#arrival.promise;
    }
    return this.residency.table.changes > before || this.hasNews || this.#isReportOutdated;
  }

  destroy(): void {
    this.#isDestroyed = true;
    this.#waiting = [];
    this.#loads.clear();
    this.#arrival.resolve();
    if (this.#options.decoders) this.#decoders.forget(this.assets);
    else this.#decoders.destroy();
    this.residency.destroy();
  }

  #checkAlive(): void {
    if (this.#isDestroyed) throw new Error("Cannot draw: the renderer is destroyed");
  }

  /** Room is found before a page is fetched, so that none comes only to be turned away. */
  #startLoads(): void {
    const { residency } = this, waiting = this.#waiting, isPaced = !this.#isSettling;
    const ofAsset = new Map<BundleChunks, number>();
    let bytes = 0;
    const count = (entry: Entry): void => {
      const size = Math.max(residency.bytesOf(entry), IN_FLIGHT_BYTES.leastChunk);
      ofAsset.set(entry.asset, (ofAsset.get(entry.asset) ?? 0) + size);
      bytes += size;
    };
    for (const entry of this.#loads.keys()) count(entry);
    for (let i = waiting.length - 1; i >= 0 && bytes < IN_FLIGHT_BYTES.all; i--) {
      if (isPaced && this.#startsLeft <= 0) return;
      // Settling keeps the order, so that chunks lie in the same places in every run.
      if (isPaced && (ofAsset.get(waiting[i].asset) ?? 0) >= IN_FLIGHT_BYTES.bundle) continue;
      const [entry] = waiting.splice(i, 1);
      if (this.#setbacks.bars(entry) || !residency.admit(entry)) continue;
      count(entry);
      this.#startsLeft--;
      this.#load(entry);
    }
  }

  async #load(entry: Entry): Promise<void> {
    const load: Load = { uploadedUnits: 0 };
    this.#loads.set(entry, load);
    try {
      load.planes = await this.#fetch(entry);
      this.#setbacks.noteSuccess(entry);
    } catch (error) {
      // It may have been evicted meanwhile, and even asked for again.
      if (this.#loads.get(entry) === load) this.#fail(entry, error as Error);
    }
    this.#arrival.resolve();
    this.#arrival = Promise.withResolvers();
  }

  #fetch({ asset, chunk }: Entry): Promise<Planes> {
    const { bundle } = asset;
    const fetch = (): Promise<Planes> =>
      bundle.read(chunk.pages, (pages) => {
        this.#checkAlive();
        return this.#decoders.decode(asset, chunk, pages);
      });
    return this.#options.recent?.recall(bundle, chunk, fetch) ?? fetch();
  }

  #fail(entry: Entry, error: Error): void {
    this.residency.evict(entry);
    this.#isReportOutdated = true;
    if (this.#setbacks.noteFailure(entry, error)) this.#options.onFailure(error, entry.asset);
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
      if (!this.#options.recent) { for (const { buffer } of load.planes!) buffer.transfer(0); }
    }
    this.#startLoads();
  }
}

function countPages(entries: Entry[]): number {
  return entries.reduce((sum, { chunk }) => sum + chunk.pages.length, 0);
}
