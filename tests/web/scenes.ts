/** Small scenes for the web tests, and what the headless renderer makes of them. */
import { bakeSource } from "../../bake/bake_source.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { requestDevice } from "../../runtime/device.ts";
import { Passes } from "../../runtime/passes/passes.ts";
import type { FrameOptions } from "../../runtime/renderer.ts";
import { layOut, type Placement } from "../../runtime/scene/placement.ts";
import type { Scene } from "../../runtime/scene/scene.ts";
import { SceneRenderer } from "../../runtime/scene_renderer.ts";
import type { Shaders } from "../../runtime/shaders.ts";
import { createTarget, readPixels } from "../../viewer/picture.ts";
import { ringObj } from "../cli/workspace.ts";
import type { Picture } from "./chromium.ts";

/** A ring whose colour varies, so that its maps show and its channels cannot be swapped. */
export const RING_OBJ = ringObj().replace(
  /^v (\S+) \S+ \S+$/gm,
  (line, x) => `${line} ${0.6 + 0.4 * Math.sin(6 * x)} 0.5 0.1`,
);

/** Its bundle's bytes. */
export const RING = await bakeSource({ source: "ring.obj" }, { quality: "draft", threads: 1 }, {
  ...diskIo,
  read: () => Promise.resolve(new TextEncoder().encode(RING_OBJ)),
});

/** A new bundle each time, as a new bake would give. */
export function openRing(bytes: Uint8Array = RING): Promise<Bundle> {
  return Bundle.open(memorySource("/home/someone/ring.obj", bytes));
}

/** The ring with one wrong byte in each page of its finest level. */
export async function damagedRing(): Promise<Uint8Array> {
  const { header: { pages } } = await openRing(), bytes = RING.slice();
  let end = bytes.length;
  const finest = Math.max(...pages.map((page) => page.kind === "geometry" ? page.level : 0));
  for (const page of pages.toReversed()) {
    if (page.kind === "geometry" && page.level === finest) bytes[end - 1] ^= 0xff;
    end -= page.storedBytes;
  }
  return bytes;
}

/** One placement of a bundle, under a fixed camera. */
export function sceneWith(bundle: Bundle, placement: Partial<Placement> = {}): Scene {
  return {
    assets: new Map([["ring", bundle]]),
    instances: layOut({ asset: "ring", ...placement }),
    camera: { position: [0, 2.5, 3], target: [0, 0, 0], fov: 50 },
    tolerancePx: 1,
  };
}

let gpu: ReturnType<typeof requestDevice> | undefined;

/** A settled frame from Deno's own WebGPU, by default of a `Tab`'s size. */
export async function headless(
  scene: Scene,
  { shaders, ...options }: FrameOptions & { shaders?: Shaders } = {},
  [width, height]: number[] = [240, 160],
): Promise<Picture & { triangles: number }> {
  const { device } = await (gpu ??= requestDevice());
  using renderer = await SceneRenderer.create(device, scene, {
    passes: new Passes(device, shaders),
  });
  const target = createTarget(device, width, height);
  const { triangles } = await renderer.settle(target, options);
  const data = await readPixels(device, target);
  target.destroy();
  return { width, height, data, triangles };
}
