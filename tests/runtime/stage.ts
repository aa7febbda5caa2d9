// Baked assets, and a scene of them on the real device.

import assert from "node:assert/strict";
import { quatd, vec3n } from "wgpu-matrix";
import { bakeAfresh, startPool } from "../../bake/bake.ts";
import { asPending, type Mesh } from "../../bake/mesh.ts";
import { type BakeOptions, settingsOf } from "../../bake/options.ts";
import { bytesOf } from "../../bake/workpiece.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import { requestDevice } from "../../runtime/device.ts";
import type { DrawnMesh } from "../../runtime/drawn_mesh.ts";
import type { Instance } from "../../runtime/instance.ts";
import type { Rig } from "../../runtime/light/rig.ts";
import { Passes } from "../../runtime/passes/passes.ts";
import type { FrameOptions, FrameStats } from "../../runtime/renderer.ts";
import { SceneRenderer, type SceneRendererOptions } from "../../runtime/scene_renderer.ts";
import { Decoders } from "../../runtime/streaming/decoders.ts";
import { createTarget, readPixels } from "../../viewer/picture.ts";
import { frameErrorPx } from "../../viewer/verify/frame_error.ts";
import { maxErrorPx, type SourcePieces } from "../../viewer/verify/max_error.ts";
import { piecesOfMesh } from "../../viewer/verify/source_pieces.ts";
import { unmatchedEdges } from "../shapes.ts";

export const { device } = await requestDevice();
export const target = createTarget(device, 320, 200);
/** Cold workers and shaders would take longer than the tests themselves. */
const warm = { passes: new Passes(device), decoders: new Decoders({ isLasting: true }) };
const pool = startPool(1);
warm.decoders.warmUp();
addEventListener("unload", () => {
  pool.close();
  warm.decoders.destroy();
});

/** A mesh, its bundle, and its unrounded pieces. */
export interface Asset {
  mesh: Mesh;
  bytes: Uint8Array;
  bundle: Bundle;
  pieces: SourcePieces;
}

/** Bakes a mesh. Its maps are small unless `options` asks for a better quality. */
export async function assetOf(mesh: Mesh, options: BakeOptions = {}): Promise<Asset> {
  const settings = settingsOf({ quality: "draft", ...options });
  const bytes = bytesOf(await bakeAfresh(asPending(mesh), "mesh", settings, pool));
  const bundle = await Bundle.open(memorySource("mesh.tess", bytes));
  return { mesh, bytes, bundle, pieces: await piecesOfMesh(mesh, settings) };
}

/** For tests of patches, in which even a far instance is to have them. */
export const NO_TIERS = { usesTiers: false };

/** An instance, turned about a skew axis by `angle`. */
export function placed(
  asset: string,
  position: Vec3 = [0, 0, 0],
  scale: Vec3 = [1, 1, 1],
  angle = 0,
): Instance {
  const rotation = [...quatd.fromAxisAngle(vec3n.normalize([1, 2, 3]), angle)];
  return { asset, position, scale, rotation: rotation as Instance["rotation"] };
}

/** Rows of instances `spacing` apart, from the origin towards +x and -z. */
export function rows(asset: string, side: number, spacing = 3): Instance[] {
  return Array.from(
    { length: side * side },
    (_, i) => placed(asset, [spacing * (i % side), 0, -spacing * (i / side | 0)], [1, 1, 1], i),
  );
}

/** The share of the pixels in which some channel differs by more than `slack`. */
export function shareChanged(a: Uint8Array, b: Uint8Array, slack = 0): number {
  let changed = 0;
  for (let i = 0; i < a.length; i += 4) {
    if ([i, i + 1, i + 2].some((k) => Math.abs(a[k] - b[k]) > slack)) changed++;
  }
  return 4 * changed / a.length;
}

/** A renderer whose every frame must pass the device's validation. */
export class Stage implements Disposable {
  private constructor(
    readonly renderer: SceneRenderer,
    readonly sources: Map<string, SourcePieces>,
  ) {}

  static async of(
    assets: Record<string, Asset>,
    instances: Instance[] = Object.keys(assets).map((name) => placed(name)),
    { rig, ...options }: SceneRendererOptions & { rig?: Rig } = {},
  ): Promise<Stage> {
    const each = <T>(part: (asset: Asset) => T) =>
      new Map(Object.entries(assets).map(([name, asset]) => [name, part(asset)]));
    const scene = { assets: each(({ bundle }) => bundle), instances, tolerancePx: 1, rig };
    const renderer = await validated(() =>
      SceneRenderer.create(device, scene, { ...warm, ...options })
    );
    return new Stage(renderer, each(({ pieces }) => pieces));
  }

  /** Plain shading unless told otherwise: it is the quickest in software. */
  settle(options: FrameOptions, into = target): Promise<FrameStats> {
    return validated(() => this.renderer.settle(into, { shading: "plain", ...options }));
  }

  async pixels(options: FrameOptions): Promise<Uint8Array> {
    await this.settle(options);
    return await readPixels(device, target);
  }

  async mesh(options: FrameOptions): Promise<DrawnMesh> {
    await this.settle(options);
    return await this.renderer.drawnMesh();
  }

  /** One frame that waits for no page, with its feedback. */
  step(options: FrameOptions): Promise<FrameStats> {
    return validated(() => {
      this.renderer.submit(target, { shading: "plain", ...options });
      return this.renderer.finish();
    });
  }

  /** Steps until nothing is on its way and another frame would change nothing. */
  async stream(options: FrameOptions, afterEach?: () => unknown): Promise<FrameStats> {
    for (;;) {
      const stats = await this.step(options), isDone = !this.renderer.wantsFrame;
      await afterEach?.();
      if (isDone && stats.pendingPages === 0) return stats;
    }
  }

  /**
   * The last frame, drawn without culling, has no crack, and no patch with an error that it does
   * not own up to. Tiers take long to measure, and are left to `errorPx`.
   */
  async assertHonest(tolerancePx: number): Promise<void> {
    const { saturated, dropped } = this.renderer.stats!;
    const drawn = await this.renderer.drawnMesh();
    assert.equal(dropped, 0);
    const parts = [...drawn.patches, ...drawn.tiers.flatMap(({ copies }) => copies)];
    assert.equal(parts.filter(({ isSaturated }) => isSaturated).length, saturated);
    assert.deepEqual(unmatchedEdges(drawn.positions, drawn.indices), []);
    assert.ok(maxErrorPx(drawn, this.sources) <= tolerancePx);
  }

  /** Of the last frame. */
  async errorPx(): Promise<number> {
    return await frameErrorPx(await this.renderer.drawnMesh(), this.sources);
  }

  [Symbol.dispose](): void {
    this.renderer.destroy();
  }
}

async function validated<T>(work: () => Promise<T>): Promise<T> {
  device.pushErrorScope("validation");
  try {
    return await work();
  } finally {
    assert.equal((await device.popErrorScope())?.message, undefined);
  }
}
