// A live scene in a workspace, drawn to a picture on the real device.

import assert from "node:assert/strict";
import { basename } from "node:path";
import { decode } from "fast-png";
import { diskIo } from "../../bake/sources/source.ts";
import { allOf, IDLE_HOST, type LiveStatus } from "../../viewer/live/host.ts";
import { type LiveEvent, type LiveOptions, LiveScene } from "../../viewer/live/live_scene.ts";
import { LocalHost } from "../../viewer/live/local_host.ts";
import { openScene } from "../../viewer/load/open_scene.ts";
import { planScene } from "../../viewer/load/plan_scene.ts";
import { readPixels } from "../../viewer/picture.ts";
import { SceneRenderer } from "../../runtime/scene_renderer.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import type { Workspace } from "../cli/workspace.ts";
import { device, target } from "../runtime/stage.ts";
import type { Shape } from "../shapes.ts";
import { until } from "../until.ts";

export const CAMERA = { position: [0, 0.5, 4], target: [0, 0, 0] };

export function objOf({ points, faces }: Shape): string {
  const corners = faces.map((face) => `f ${face.map((vertex) => vertex + 1).join(" ")}\n`);
  return points.map((point) => `v ${point.join(" ")}\n`).concat(corners).join("");
}

/** A scene file with one instance of each asset, side by side. */
export function sceneOf(assets: Record<string, object>, more: object = {}): string {
  const names = Object.keys(assets);
  const instances = names.map((asset, i) => ({
    asset,
    position: [2.2 * (i - (names.length - 1) / 2), 0, 0],
  }));
  return JSON.stringify({ assets, instances, camera: CAMERA, ...more }, null, 1);
}

export class Viewer implements Disposable {
  readonly events: LiveEvent[] = [];
  /** Each bake's stages, as "model stage", with "refining" before those of a final one. */
  readonly stages = new Set<string>();
  readonly host: LocalHost;
  readonly live: LiveScene;
  status: LiveStatus = { errors: [], bakes: [] };
  scene!: Scene;
  #seen = 0;

  private constructor(private readonly space: Workspace, options: Partial<LiveOptions>) {
    const location = space.path("scene.json");
    this.host = new LocalHost(device, {
      size: { width: target.width, height: target.height },
      given: {},
      picture: { path: space.path("view.png") },
      onFailure: (error, bundle) => this.live.onFailure(error, bundle),
    });
    const spy = {
      ...IDLE_HOST,
      useScene: (scene: Scene) => Promise.resolve(void (this.scene = scene)),
      showStatus: (status: LiveStatus) => {
        this.status = status;
        for (const { model, isRefining, stage } of status.bakes) {
          this.stages.add(`${isRefining ? "refining " : ""}${basename(model)} ${stage}`);
        }
      },
    };
    this.live = new LiveScene(allOf([this.host, spy]), {
      location,
      replan: (io) => planScene(location, io),
      cache: space.cache,
      threads: 1,
      onEvent: (event) => this.events.push(event),
      warn: () => {},
      describe: (error) => (error as Error).message,
      ...options,
    });
  }

  /** Shows the workspace's scene.json, and waits for its first picture. */
  static async start(space: Workspace, options: Partial<LiveOptions> = {}): Promise<Viewer> {
    const viewer = new Viewer(space, options);
    try {
      await viewer.live.start(await planScene(space.path("scene.json"), diskIo), Infinity);
    } catch (error) {
      viewer[Symbol.dispose]();
      throw error;
    }
    return viewer;
  }

  get pixels(): Uint8Array {
    return decode(this.space.read("view.png")).data as Uint8Array;
  }

  /** The events since the last call, in words, up to an error or a picture that is no draft. */
  async settled(): Promise<string[]> {
    const isLast = (event: LiveEvent, i: number) =>
      i >= this.#seen && (event.event === "error" || !event.draft);
    const end = await until("an error or a final picture", () => this.events.findIndex(isLast) + 1);
    const events = this.events.slice(this.#seen, this.#seen = end);
    return events.map((it) =>
      `${it.event} ${basename(it.file)}${"draft" in it && it.draft ? " draft" : ""}`
    );
  }

  /** Saves a file, forgets the stages so far, and gives `settled`. */
  save(name: string, content: string | Uint8Array): Promise<string[]> {
    this.stages.clear();
    this.space.write(name, content);
    return this.settled();
  }

  /** What `render` would draw of the files as they are. */
  async rendered(): Promise<Uint8Array> {
    const plan = await planScene(this.space.path("scene.json"), diskIo);
    const io = { ...diskIo, warn: assert.fail };
    using scene = await openScene(plan, io, { cache: this.space.path("other"), threads: 1 });
    using renderer = await SceneRenderer.create(device, scene);
    await renderer.settle(target);
    return await readPixels(device, target);
  }

  [Symbol.dispose](): void {
    this.live[Symbol.dispose]();
    this.host[Symbol.dispose]();
  }
}
