/** A field of 100,000 instances, and the same among ten times as many that are out of view. */
import { diskIo } from "../bake/sources/source.ts";
import type { Instance } from "../runtime/instance.ts";
import { SceneRenderer } from "../runtime/scene_renderer.ts";
import { measureErrors } from "../viewer/ground_truth.ts";
import { createField } from "./field.ts";
import { frameTimes } from "./frame_times.ts";
import { gpu, openSubject, target } from "./subject.ts";
import { claim, printHeader, printRow } from "./table.ts";

const GRID: [number, number] = [250, 400];
const TIMES = 10;
const TARGETS = { cpuMs: 1, slowdown: 1.2 };
/** Longer than the field, so that its copies lie behind the camera. */
const COPY_SPACING = 1000;

/** Prints a row for each model and shading. */
export async function printCrowds(models: string[]): Promise<void> {
  const measured = ["triangles", "tiered", "saturated", "dropped", "error, px"];
  printHeader(
    "model",
    "shading",
    ...measured,
    "frame, ms",
    "CPU, ms",
    `with ${TIMES} times as many`,
  );
  for (const model of models) {
    const { name, scene: lone, asset, bundle } = await openSubject(model);
    const scene = { ...lone, ...createField(asset, bundle.header.bounds, GRID) };
    using renderer = await SceneRenderer.create(gpu.device, scene);
    const instances = withHiddenCopies(scene.instances);
    using crowded = await SceneRenderer.create(gpu.device, { ...scene, instances });
    for (const shading of ["plain", "full"] as const) {
      await crowded.settle(target, { shading });
      const { triangles, tiered, saturated, dropped } = await renderer.settle(target, { shading });
      const { maxErrorPx } = await measureErrors(await renderer.drawnMesh(), scene, diskIo);
      const [few, many] = await frameTimes(
        [renderer, crowded].map((it) => () => it.submit(target, { shading })),
      );
      const slowdown = many.frame / few.frame;
      printRow(
        ...[name, shading, triangles, tiered, saturated, claim(dropped === 0, dropped)],
        claim(maxErrorPx <= scene.tolerancePx, maxErrorPx.toFixed(3)),
        few.frame.toFixed(0),
        claim(few.cpu < TARGETS.cpuMs, few.cpu.toFixed(2)),
        claim(slowdown < TARGETS.slowdown, `${slowdown.toFixed(2)}x`),
      );
    }
  }
}

function withHiddenCopies(instances: Instance[]): Instance[] {
  return instances.flatMap(({ position: [x, y, z], ...rest }) =>
    Array.from({ length: TIMES }, (_, copy): Instance => (
      { ...rest, position: [x, y, z + copy * COPY_SPACING] }
    ))
  );
}
