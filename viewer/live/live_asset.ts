/** One bundle of a live scene, through all its versions. */
import { removeEntry } from "../../bake/cache/entry.ts";
import { nameOf } from "../../bake/named_files.ts";
import type { Bundle } from "../../bundle/bundle.ts";
import { memorySource, SourceChanged } from "../../bundle/byte_source.ts";
import { DamagedBundle } from "../../bundle/damaged_bundle.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import { isUrl, openBundle, openBytes, openFile } from "../load/byte_sources.ts";
import { filesOf, type Order } from "../load/orders.ts";
import { isBundle } from "../load/plan_scene.ts";
import type { Bakery } from "./bakery/bakery.ts";
import type { News, Request } from "./bakery/messages.ts";
import type { BakeProgress } from "./host.ts";

/** Nothing tells when a server has been mended. */
const ASK_AGAIN_MS = 1000;

/** What set off a reload. */
export interface Cause {
  file: string;
  /** Its `performance.now()`. */
  at: number;
}

/** An open bundle. Disposing of it closes its file. */
export interface Version extends Disposable {
  bundle: Bundle;
  isDraft: boolean;
}

/** What an asset tells its scene. */
export interface AssetEvents {
  /** The scene owns it from now on. Resolves once it is on screen, or cannot be yet. */
  onVersion(asset: LiveAsset, version: Version, cause: Cause): Promise<void>;
  onError(asset: LiveAsset, error: unknown, cause: Cause): void;
  onProgress(): void;
  /** `at` is its `Date.now()`. */
  onRead(path: string, at: number): void;
  warn(message: string): void;
}

let lastLineage = 0;

/** It keeps its last good version while its files are broken. */
export class LiveAsset implements Disposable {
  version?: Version;
  progress?: BakeProgress;
  /** All that a save of would change it, those that are missing included. */
  files: Set<string>;
  readonly #lineage: number;
  /** The cache's entry for the last version that was no draft. */
  #entry?: string;
  /** Those of the latest load, whose two steps would give each twice. */
  readonly #warnings = new Set<string>();
  #loading = new AbortController();
  /** A bake that is damaged twice will not be mended by a third. */
  #rebaked?: string;

  /** It may be baked from an `ancestor` that has the same settings. */
  constructor(
    readonly order: Order,
    private readonly bakery: Bakery,
    private readonly events: AssetEvents,
    ancestor?: LiveAsset,
  ) {
    const settingsOf = ({ recipe }: Order): string => JSON.stringify(recipe.settings);
    const isHeir = ancestor && settingsOf(ancestor.order) === settingsOf(order);
    this.#lineage = isHeir ? ancestor.#lineage : ++lastLineage;
    this.#entry = isHeir ? ancestor.#entry : undefined;
    this.files = new Set(filesOf([order]));
  }

  /** For messages. */
  get name(): string {
    return withoutPassword(nameOf(this.order.recipe.source));
  }

  /** Cancels what is under way, and makes a new version: a draft first, if that is quicker. */
  async load(cause: Cause): Promise<void> {
    this.#loading.abort();
    const { signal } = this.#loading = new AbortController(), { source } = this.order.recipe;
    this.#warnings.clear();
    try {
      if (isBundle(source)) await this.#open(cause, signal, (own) => openBytes(source.source, own));
      else if (await this.#bake("first", cause, signal)) await this.#bake("final", cause, signal);
    } catch (error) {
      if (signal.aborted) return;
      this.events.onError(this, error, cause);
      if (isUrl(nameOf(source))) {
        const timer = setTimeout(() => this.load(cause), ASK_AGAIN_MS);
        signal.addEventListener("abort", () => clearTimeout(timer));
      }
    }
    if (signal.aborted) return;
    this.progress = undefined;
    this.events.onProgress();
  }

  /** Has the bakery get ready for an edit of it. False if it is not baked from files. */
  rehearse(): boolean {
    const { recipe } = this.order, parent = this.#entry;
    if (!parent || this.files.size === 0) return false;
    this.bakery.rehearse({ recipe, lineage: this.#lineage, parent });
    return true;
  }

  /** Loads again, if that would cure a failure of its bundle's pages. Tells whether it does. */
  mend(error: Error): boolean {
    const cause = { file: this.name, at: performance.now() }, entry = this.#entry;
    if (error instanceof SourceChanged) this.load(cause);
    else if (error instanceof DamagedBundle && entry && entry !== this.#rebaked) {
      const { signal } = this.#loading;
      this.#rebaked = entry;
      removeEntry(entry).then(() => signal.aborted ? undefined : this.load(cause));
    } else return false;
    return true;
  }

  [Symbol.dispose](): void {
    this.#loading.abort();
  }

  /** Whether it made a draft. */
  async #bake(
    step: Request["step"],
    cause: Cause,
    signal: AbortSignal,
    mayRepeat = true,
  ): Promise<boolean> {
    const { events, name } = this, read = new Set(filesOf([this.order]));
    const onNews = (news: News): void => {
      if ("reads" in news) {
        for (const files of [read, this.files]) files.add(news.reads);
        events.onRead(news.reads, news.at);
      } else if ("stage" in news) {
        this.progress = { model: name, isRefining: step === "final", ...news };
        events.onProgress();
      } else if (!this.#warnings.has(news.warning)) {
        this.#warnings.add(news.warning);
        events.warn(news.warning);
      }
    };
    const { recipe } = this.order, request = { step, recipe, lineage: this.#lineage };
    const loaf = await this.bakery.bake({ ...request, parent: this.#entry }, signal, onNews);
    this.files = read;
    if ("entry" in loaf) {
      this.#entry = loaf.entry;
      // Another process's trimming, or a user, may have removed it already.
      const isThere = await Deno.stat(`${loaf.entry}.tess`).then(() => true, () => false);
      if (!isThere && mayRepeat) return await this.#bake(step, cause, signal, false);
    }
    await this.#open(
      cause,
      signal,
      async (own) =>
        "entry" in loaf
          ? await openFile(`${loaf.entry}.tess`, own, name)
          : memorySource(name, loaf.bytes),
      loaf.isDraft,
    );
    return loaf.isDraft;
  }

  async #open(
    cause: Cause,
    signal: AbortSignal,
    openSource: Parameters<typeof openBundle>[1],
    isDraft = false,
  ): Promise<void> {
    const files = new DisposableStack(), close = (): void => files.dispose();
    // Closing ends an opening that waits for a silent server.
    signal.addEventListener("abort", close);
    const bundle = await openBundle(files, openSource);
    if (signal.aborted) close();
    signal.throwIfAborted();
    signal.removeEventListener("abort", close);
    this.version = { bundle, isDraft, [Symbol.dispose]: close };
    await this.events.onVersion(this, this.version, cause);
  }
}
