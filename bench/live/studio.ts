/** A scene of one model in a folder of its own, shown as `view --headless` shows it. */
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { diskIo, type SourceIo } from "../../bake/sources/source.ts";
import { type LiveEvent, LiveScene } from "../../viewer/live/live_scene.ts";
import { LocalHost } from "../../viewer/live/local_host.ts";
import { checkoutShaders } from "../../viewer/live/shader_files.ts";
import { planScene } from "../../viewer/load/plan_scene.ts";
import type { Editable } from "./editable.ts";

/** Of every picture. */
export const SIZE = { width: 640, height: 380 };

/** From the start of a save: to its first picture, and to one that is no draft. */
export interface Latency {
  firstMs: number;
  finalMs: number;
}

/** Its cache starts empty, and its shaders are a copy. */
export class Studio implements Disposable {
  readonly folder = Deno.makeTempDirSync({ prefix: "tessera-" });
  /** Until there is one, nobody waits for a frame. */
  hasPicture = false;
  #viewer = new DisposableStack();
  #listener?: (event: LiveEvent) => void;

  constructor(private readonly device: GPUDevice, readonly model: Editable) {}

  get modelName(): string {
    return `model${this.model.extension}`;
  }

  /** The scene file, with the model turned by `angle`. */
  sceneWith(angle: number): string {
    const rotation = [0, Math.sin(angle / 2), 0, Math.cos(angle / 2)];
    const assets = { model: { source: this.modelName } };
    return JSON.stringify({ assets, instances: [{ asset: "model", rotation }] });
  }

  /** Writes the files. */
  async prepare(): Promise<void> {
    await cp(checkoutShaders()!, join(this.folder, "shaders"), { recursive: true });
    await Deno.writeTextFile(join(this.folder, "scene.json"), this.sceneWith(0));
    await Deno.writeFile(join(this.folder, this.modelName), await this.model.export());
  }

  /** Starts the viewer, or another in its place. */
  start(): Promise<Latency> {
    this.#viewer.dispose();
    this.hasPicture = false;
    const viewer = this.#viewer = new DisposableStack(), location = join(this.folder, "scene.json");
    return this.#timed(async () => {
      const picture = { path: join(this.folder, "view.png") };
      const host = viewer.use(new LocalHost(this.device, { size: SIZE, given: {}, picture }));
      const replan = (io: SourceIo = diskIo) => planScene(location, io);
      const live = new LiveScene(host, {
        location,
        replan,
        cache: join(this.folder, "cache"),
        shaders: join(this.folder, "shaders"),
        onEvent: (event) => this.#listener?.(event),
        warn: diskIo.warn,
        describe: String,
      });
      await viewer.use(live).start(await replan(), Infinity);
    });
  }

  /** Writes a file in place, and waits for its pictures. */
  save(name: string, content: string | Uint8Array): Promise<Latency> {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    return this.#timed(() => Deno.writeFile(join(this.folder, name), bytes));
  }

  [Symbol.dispose](): void {
    this.#viewer.dispose();
    Deno.removeSync(this.folder, { recursive: true });
  }

  #timed(action: () => Promise<void>): Promise<Latency> {
    return new Promise((resolve, reject) => {
      const start = performance.now();
      let firstMs: number | undefined;
      this.#listener = (event) => {
        if (event.event === "error") return reject(new Error(event.message));
        const ms = performance.now() - start;
        firstMs ??= ms;
        this.hasPicture = true;
        if (!event.draft) resolve({ firstMs, finalMs: ms });
      };
      action().catch(reject);
    });
  }
}
