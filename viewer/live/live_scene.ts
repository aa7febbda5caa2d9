/** A scene that follows its files. docs/live.md has the rules. */
import { cacheFolder } from "../../bake/cache/folder.ts";
import { diskIo, type SourceIo } from "../../bake/sources/source.ts";
import type { Bundle } from "../../bundle/bundle.ts";
import { isUrl } from "../load/byte_sources.ts";
import type { OpenOptions } from "../load/open_scene.ts";
import { ordersOf } from "../load/orders.ts";
import { isSceneFile, type ScenePlan } from "../load/plan_scene.ts";
import { Bakery } from "./bakery/bakery.ts";
import { type Cast, type Edition, editionOf, isSameEdition } from "./cast.ts";
import { Faults } from "./faults.ts";
import type { Host } from "./host.ts";
import { type AssetEvents, type Cause, LiveAsset, type Version } from "./live_asset.ts";
import { LiveWeights } from "./live_weights.ts";
import { readShaders, shaderPaths } from "./shader_files.ts";
import { Watcher } from "./watcher.ts";

/** A change is on screen, or a file is broken. `ms` counts from the save. */
export type LiveEvent =
  | { event: "ready" | "reload"; file: string; ms: number; draft: boolean }
  | { event: "error"; file: string; message: string };

/** What to follow, and whom to tell. */
export interface LiveOptions
  extends Pick<OpenOptions, "settings" | "threads" | "cache" | "device"> {
  /** A scene file, or what stands for one. */
  location: string;
  /** Reads it again, through `io`. */
  replan(io: SourceIo): Promise<ScenePlan>;
  /** A folder of WGSL files to follow. */
  shaders?: string;
  onEvent(event: LiveEvent): void;
  /** Told of each file that a model is read from. */
  onRead?(path: string): void;
  warn(message: string): void;
  /** The message for something thrown. */
  describe(error: unknown): string;
}

/** Besides assets, these can be broken. */
type Subject = "scene file" | "shaders" | "host" | "weights";

/** Disposing of it stops all its work, and closes its bundles. */
export class LiveScene implements Disposable {
  readonly #resources = new DisposableStack();
  readonly #watcher = this.#resources.use(new Watcher((file, at) => this.#onSave({ file, at })));
  readonly #faults = this.#resources.use(new Faults((...fault) => this.#onFault(...fault)));
  readonly #bakery: Bakery;
  readonly #weights: LiveWeights;
  readonly #started = Promise.withResolvers<void>();
  /** Those of the scene on screen, and of a newer one that waits for its bakes. */
  readonly #assets = new Map<string, LiveAsset>();
  readonly #versions = new Set<Version>();
  /** What the scene file names besides models, whether it could be read or not. */
  #namedFiles: string[] = [];
  #wanted?: Cast;
  #shown?: Edition;
  readonly #mended = new WeakSet<Error>();
  readonly #causes = new Map<string, Cause>();
  #isReady = false;
  #turn = Promise.resolve();

  constructor(private readonly host: Host, private readonly options: LiveOptions) {
    const { threads, cache = cacheFolder(), device, warn } = options;
    this.#bakery = this.#resources.use(new Bakery({ cache, threads }));
    const weights = new LiveWeights({ cache, device, warn }, () => this.#showStatus());
    this.#weights = this.#resources.use(weights);
  }

  /**
   * Resolves once the first picture is on screen, and rejects if there cannot be one. `plan` was
   * read when `Date.now()` was `readAt`.
   */
  start(plan: ScenePlan, readAt: number): Promise<void> {
    const { location } = this.options;
    this.#namedFiles = plan.environmentFile ? [plan.environmentFile] : [];
    for (const path of this.#ownFiles) this.#watcher.add(path, readAt);
    this.#usePlan(plan, { file: location, at: 0 });
    return this.#started.promise;
  }

  /** For a renderer's `onFailure`. */
  onFailure(error: Error, bundle: Bundle): void {
    const asset = this.#assets.values().find(({ version }) => version?.bundle === bundle);
    if (!asset || asset.mend(error)) return void this.#mended.add(error);
    // A bundle that fails before it is on screen makes the host reject instead.
    const isShown = this.#shown?.versions.includes(asset.version!);
    if (isShown) this.#faults.raise(asset, asset.name, this.options.describe(error));
  }

  [Symbol.dispose](): void {
    this.#resources.dispose();
    for (const part of [...this.#assets.values(), ...this.#versions]) part[Symbol.dispose]();
  }

  get #sceneFiles(): string[] {
    const { location } = this.options;
    return isSceneFile(location) && !isUrl(location) ? [location, ...this.#namedFiles] : [];
  }

  get #ownFiles(): string[] {
    const { shaders } = this.options;
    return [...this.#sceneFiles, ...shaders ? shaderPaths(shaders) : []];
  }

  #onSave(cause: Cause): void {
    for (const asset of this.#assets.values()) {
      if (!asset.files.has(cause.file)) continue;
      this.#faults.reconsider(asset);
      asset.load(cause);
    }
    if (!this.#ownFiles.includes(cause.file)) return;
    const subject = this.#sceneFiles.includes(cause.file) ? "scene file" : "shaders";
    this.#faults.reconsider(subject);
    // These wait for the first picture, which is made from what was there at the start.
    this.#started.promise.then(() =>
      this.#inTurn(subject, cause, async () => {
        if (subject === "scene file") this.#usePlan(await this.#replan(), cause);
        else await this.#useShaders(cause);
      }), () => {});
  }

  #replan(): Promise<ScenePlan> {
    const { replan, warn } = this.options, named: string[] = this.#namedFiles = [];
    const read = (path: string): Promise<Uint8Array> => {
      named.push(path);
      this.#events.onRead(path, Date.now());
      return diskIo.read(path);
    };
    return replan({ read, warn });
  }

  async #useShaders(cause: Cause): Promise<void> {
    await this.host.useShaders(await readShaders(this.options.shaders!));
    this.#faults.clear("shaders");
    await this.#present([cause]);
  }

  #usePlan(plan: ScenePlan, cause: Cause): void {
    const assets = new Map<string, LiveAsset>();
    for (const [name, order] of ordersOf(plan, this.options.settings ?? {})) {
      let asset = this.#assets.get(order.key);
      if (!asset) {
        asset = new LiveAsset(
          order,
          this.#bakery,
          this.#events,
          this.#shown?.cast.assets.get(name),
        );
        this.#assets.set(order.key, asset);
        order.warnings.forEach(this.options.warn);
        for (const path of asset.files) this.#watcher.add(path);
        asset.load(cause);
      }
      assets.set(name, asset);
    }
    this.#wanted = { plan, assets };
    this.#faults.clear("scene file");
    this.#publish(cause);
  }

  readonly #events: AssetEvents = {
    onVersion: (asset, version, cause) => {
      this.#versions.add(version);
      this.#faults.clear(asset);
      return this.#publish(cause);
    },
    onError: (asset, error, cause) => this.#fail(asset, cause, error),
    onProgress: () => this.#showStatus(),
    onRead: (path, at) => {
      this.#watcher.add(path, at);
      this.options.onRead?.(path);
    },
    warn: (message) => this.options.warn(message),
  };

  /** Changes that come while one is being shown are shown together. */
  #publish(cause: Cause): Promise<void> {
    this.#causes.set(cause.file, cause);
    return this.#inTurn("host", cause, async () => {
      const causes = [...this.#causes.values()], shown = this.#shown;
      this.#causes.clear();
      // While a newer scene file waits for its bakes, the one on screen goes on following its own.
      const wanted = editionOf(this.#wanted!), edition = wanted ?? (shown && editionOf(shown.cast));
      if (edition) edition.scene.weights = await this.#weights.of(edition);
      if (this.#resources.disposed) return;
      const isNew = !!edition &&
        (!isSameEdition(edition, shown) || edition.scene.weights !== shown!.scene.weights);
      if (isNew) await this.host.useScene(edition.scene);
      if (isNew) this.#shown = edition;
      if (causes.length === 0 || !(isNew || wanted)) return;
      this.#faults.clear("host");
      if (isNew) this.#faults.clear("weights");
      await this.#present(causes);
      if (this.#resources.disposed) return;
      this.#weights.measure({
        onMeasured: () => this.#publish(cause),
        onError: (error) => this.#fail("weights", cause, error),
      });
    });
  }

  async #present(causes: Cause[]): Promise<void> {
    this.#showStatus();
    await this.host.present();
    const draft = this.#weights.isPending || this.#shown!.versions.some(({ isDraft }) => isDraft);
    for (const { file, at } of this.#isReady ? causes : causes.slice(0, 1)) {
      const event = this.#isReady ? "reload" : "ready";
      this.options.onEvent({ event, file, ms: performance.now() - at, draft });
    }
    if (!this.#isReady) this.#assets.values().some((asset) => asset.rehearse());
    this.#isReady = true;
    this.#started.resolve();
  }

  /** The host takes one change at a time. */
  #inTurn(subject: Subject, cause: Cause, work: () => Promise<void>): Promise<void> {
    return this.#turn = this.#turn.then(async () => {
      if (this.#resources.disposed) return;
      await work().catch((error) => this.#fail(subject, cause, error));
      if (this.#resources.disposed) return;
      this.#releaseUnused();
      this.#showStatus();
    });
  }

  #fail(subject: Subject | LiveAsset, { file }: Cause, error: unknown): void {
    const isBeingMended = error instanceof Error && this.#mended.has(error);
    if (this.#resources.disposed || isBeingMended) return;
    if (this.#isReady) this.#faults.raise(subject, file, this.options.describe(error));
    else this.#started.reject(error);
  }

  #onFault(file: string, message: string): void {
    this.options.onEvent({ event: "error", file, message });
    this.#showStatus();
  }

  #showStatus(): void {
    const bakes = [...this.#assets.values(), this.#weights].flatMap(({ progress }) =>
      progress ?? []
    );
    this.host.showStatus({ errors: this.#faults.messages, bakes });
  }

  #releaseUnused(): void {
    const casts = [this.#wanted, this.#shown?.cast];
    const assets = new Set(casts.flatMap((cast) => [...cast?.assets.values() ?? []]));
    for (const [key, asset] of this.#assets) {
      if (assets.has(asset)) continue;
      asset[Symbol.dispose]();
      this.#assets.delete(key);
      this.#faults.clear(asset);
    }
    const used = new Set([...this.#shown?.versions ?? [], ...[...assets].map((a) => a.version)]);
    for (const version of this.#versions.difference(used)) {
      version[Symbol.dispose]();
      this.#versions.delete(version);
    }
    this.#watcher.keepOnly(
      new Set([...this.#ownFiles, ...[...assets].flatMap((a) => [...a.files])]),
    );
  }
}
