/** Shaders that are being edited may be wrong in any way, so they are tried before they are used. */
import { InputError } from "../bundle/input_error.ts";
import { PLAIN_LOOK } from "../bundle/maps.ts";
import { SHADINGS } from "../runtime/draw_options.ts";
import { DEFAULT_RIG } from "../runtime/light/rig.ts";
import { Passes } from "../runtime/passes/passes.ts";
import { causeIn } from "../runtime/passes/program.ts";
import { changedRecord } from "../runtime/records.ts";
import type { FrameOptions } from "../runtime/renderer.ts";
import type { SceneRenderer } from "../runtime/scene_renderer.ts";
import { type ShaderName, SHADERS, type Shaders } from "../runtime/shaders.ts";

const ANY_ASSET = { ...PLAIN_LOOK, twoSided: false, color: null };

/** Rejects with an `InputError`, which has the file and the line wherever the compiler does. */
export async function compilePasses(
  device: GPUDevice,
  shaders: Shaders,
  earlier?: Passes,
): Promise<Passes> {
  const [passes, error] = await validated(device, () => new Passes(device, shaders, earlier));
  const fault = await passes.fault(), edited = editedIn(shaders, earlier?.shaders ?? SHADERS);
  if (fault) {
    // What one file no longer declares is missed in another.
    const since = edited.length === 0 || edited.includes(fault.file)
      ? ""
      : `, since ${pathsOf(edited)} changed`;
    throw cannotCompile([fault.file], `line ${fault.line}: ${fault.cause}${since}`);
  }
  if (error) throw cannotCompile(edited, causeIn(error.message));
  const record = changedRecord(shaders.records);
  if (!record) return passes;
  throw cannotCompile(["records"], `the host shares the layout of ${record}; start Tessera again`);
}

/**
 * Rejects unless `passes` can draw a renderer's scene in every shading. A missing entry point or a
 * binding of the wrong size shows no sooner.
 */
export async function tryPasses(
  device: GPUDevice,
  passes: Passes,
  renderer: SceneRenderer,
  { format, options }: { format: GPUTextureFormat; options: FrameOptions },
): Promise<void> {
  const check = async (work: () => void): Promise<void> => {
    const [, error] = await validated(device, work);
    const edited = editedIn(passes.shaders, renderer.passes.shaders);
    if (error) throw cannotCompile(edited, causeIn(error.message));
    // Deno compiles on this thread, so frames get a turn in between.
    await new Promise((resolve) => setTimeout(resolve));
  };
  const { drawing } = passes;
  for (const shading of SHADINGS) {
    for (const form of ["patches", "tier"] as const) {
      await check(() => drawing.for(ANY_ASSET, form, shading, format, DEFAULT_RIG));
    }
  }
  await check(() => {
    const usage = GPUTextureUsage.RENDER_ATTACHMENT, { passes: earlier, selectedFor } = renderer;
    const target = device.createTexture({ label: "trial", size: [1, 1], format, usage });
    renderer.passes = passes;
    renderer.submit(target, options);
    Object.assign(renderer, { passes: earlier, selectedFor });
    target.destroy();
  });
}

/** Nothing else runs in between, so any error is the work's own. */
async function validated<T>(device: GPUDevice, work: () => T): Promise<[T, GPUError | null]> {
  device.pushErrorScope("validation");
  const result = Promise.try(work), error = device.popErrorScope();
  return [await result, await error];
}

function editedIn(shaders: Shaders, earlier: Shaders): ShaderName[] {
  return (Object.keys(shaders) as ShaderName[]).filter((name) => shaders[name] !== earlier[name]);
}

function pathsOf(names: ShaderName[]): string {
  return names.map((name) => `shaders/${name}.wgsl`).join(", ");
}

function cannotCompile(names: ShaderName[], cause: string): InputError {
  return new InputError(`Cannot compile ${pathsOf(names) || "the shaders"}: ${cause}`);
}
