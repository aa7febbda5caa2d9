import { requestDevice } from "../../runtime/device.ts";
import type { Passes } from "../../runtime/passes/passes.ts";
import { compilePasses } from "../try_shaders.ts";
import { type Host, IDLE_HOST } from "./host.ts";

/** A host that only refuses shaders that do not compile. With no adapter, it leaves that to pages. */
export function shaderCheck(): Host {
  let device: Promise<GPUDevice | undefined> | undefined, passes: Passes | undefined;
  return {
    ...IDLE_HOST,
    async useShaders(shaders) {
      const found = await (device ??= requestDevice().then((gpu) => gpu.device, () => undefined));
      if (found) passes = await compilePasses(found, shaders, passes);
    },
  };
}
