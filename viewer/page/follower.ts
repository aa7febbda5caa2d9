/** Brings a screen to the latest scene and shaders, one change at a time. */
import { messageOf } from "../../bundle/input_error.ts";
import type { Shaders } from "../../runtime/shaders.ts";
import type { Screen } from "../screen.ts";
import { type ListedScene, sceneOf } from "../web/manifest.ts";
import type { BundleShelf } from "./bundle_shelf.ts";
import { fetchPanorama } from "./panorama.ts";

/** The server's refusal of an old bundle may overtake its word of the new one by this much. */
const GRACE_MS = 250;

/** A change that fails leaves the picture as it was, and an error until the next of its kind. */
export class Follower {
  #latest?: ListedScene;
  #shown?: ListedScene;
  #next: { scene?: ListedScene; shaders?: Shaders } = {};
  #sceneError?: { message: string; since: number };
  #shaderError?: string;
  #lacksPages = false;
  #isBusy = false;

  constructor(private readonly screen: Screen, private readonly shelf: BundleShelf) {}

  /** Whether the screen can draw. */
  get hasScene(): boolean {
    return this.#shown !== undefined;
  }

  /** Whether a change is under way. */
  get isBusy(): boolean {
    return this.#isBusy;
  }

  /** What is wrong now. A bundle that the latest scene does without is no longer of interest. */
  errors(): string[] {
    const stats = this.hasScene ? this.screen.renderer.stats : undefined;
    // Pages that are being tried again have not come yet either.
    if (stats) {
      this.#lacksPages = stats.failedPages > 0 || this.#lacksPages && stats.pendingPages > 0;
    }
    const { message, since = Infinity } = this.#sceneError ?? {};
    return [
      performance.now() - since > GRACE_MS ? message : undefined,
      this.#shaderError,
      ...this.#lacksPages ? this.shelf.failuresOf(this.#latest?.bundles ?? []) : [],
    ].filter((error) => error !== undefined);
  }

  /** With none, as from a server that has just started, the last picture stays. */
  wantScene(scene?: ListedScene): void {
    this.#latest = this.#next.scene = scene;
    this.#sceneError = undefined;
    // This also cuts short a change that waits for a bundle that is no longer wanted.
    this.#closeUnused();
    this.#catchUp();
  }

  wantShaders(shaders: Shaders): void {
    this.#next.shaders = shaders;
    this.#catchUp();
  }

  async #catchUp(): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    for (;;) {
      const { scene, shaders } = this.#next;
      if (shaders) {
        this.#next.shaders = undefined;
        this.#shaderError = await this.screen.useShaders(shaders).then(() => undefined, messageOf);
        // A first scene fails for as long as the shaders do.
        if (!this.hasScene && this.#sceneError) this.wantScene(this.#latest);
      } else if (scene) {
        this.#next.scene = undefined;
        await this.#useScene(scene);
      } else break;
    }
    this.#isBusy = false;
  }

  async #useScene(scene: ListedScene): Promise<void> {
    try {
      const opening = Promise.all(scene.bundles.map((url) => this.shelf.open(url)));
      const [bundles, panorama] = await Promise.all([opening, fetchPanorama(scene)]);
      if (scene !== this.#latest) return;
      await this.screen.useScene(sceneOf(scene, bundles, panorama));
      this.#shown = scene;
      this.#closeUnused();
    } catch (error) {
      // Closed, they are opened afresh by the next scene that names them.
      this.shelf.keepOnly(this.#shown?.bundles ?? []);
      if (scene !== this.#latest) return;
      this.#sceneError = { message: messageOf(error), since: performance.now() };
    }
  }

  #closeUnused(): void {
    this.shelf.keepOnly([this.#shown, this.#latest].flatMap((scene) => scene?.bundles ?? []));
  }
}
