import assert from "node:assert/strict";
import { remesh } from "../../bake/remesh/remesh.ts";
import { countSides, DOME, SIGNALS } from "../../bench/perception/remeshing/signals.ts";
import { GpuGuard } from "../../viewer/gpu_guard.ts";
import { surfaceSignal } from "../../viewer/perception/surface_signal.ts";
import { device } from "../runtime/stage.ts";

const guard = new GpuGuard(device);

for (const [name, sceneOf] of Object.entries(SIGNALS)) {
  const isPlain = name === "none";
  const behaviour = isPlain
    ? "favours no side without a signal"
    : `spares vertices under a ${name}`;
  Deno.test(`remesh ${behaviour}`, async () => {
    const scene = await sceneOf(), shade = surfaceSignal(device, scene, DOME);
    const options = { vertices: 500, perceptualGamma: 3, signalSize: 256, shade };
    const { mesh } = await guard.run(() => remesh(scene.meshes.get(DOME)!, options));
    const { marked, plain } = countSides(mesh), ratio = marked / plain;
    assert(isPlain ? Math.abs(ratio - 1) < 0.15 : ratio < 0.85, `${marked} / ${plain}`);
  });
}
