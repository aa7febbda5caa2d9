/** A panorama as a cube whose levels are its reflections at each roughness. */
import type { Program } from "../passes/program.ts";
import type { Panorama } from "./rig.ts";

const FORMAT = "rgba16float";
/** The last level, which is that of roughness 1. It is also the diffuse light. */
const LAST_SIZE = 16;
const MOST_SIZE = 512;
const FACES = 6;

/** Submits the work of shaders/prefilter.wgsl, which is `program`. The cube is the caller's. */
export function prefilter(device: GPUDevice, program: Program, panorama: Panorama): GPUTexture {
  const { COPY_DST, RENDER_ATTACHMENT, TEXTURE_BINDING } = GPUTextureUsage;
  const { width, height, bytes } = panorama, { module } = program;
  const picture = device.createTexture({
    label: "panorama",
    size: [width, height],
    format: "rgb9e5ufloat",
    usage: TEXTURE_BINDING | COPY_DST,
  });
  const layout = { bytesPerRow: bytes.length / height };
  device.queue.writeTexture({ texture: picture }, bytes, layout, [width, height]);

  const size = Math.min(Math.max(2 ** Math.ceil(Math.log2(width / 4)), 4 * LAST_SIZE), MOST_SIZE);
  const cubeDownTo = (label: string, last: number): GPUTexture =>
    device.createTexture({
      label,
      size: [size, size, FACES],
      mipLevelCount: Math.log2(size / last) + 1,
      format: FORMAT,
      usage: TEXTURE_BINDING | RENDER_ATTACHMENT,
    });
  const sharp = cubeDownTo("sharp sky", 1), sky = cubeDownTo("sky", LAST_SIZE);
  const filters = { magFilter: "linear", minFilter: "linear", mipmapFilter: "linear" } as const;
  const sampler = device.createSampler({ label: "panorama", addressModeU: "repeat", ...filters });

  const encoder = device.createCommandEncoder({ label: "prefilter" });
  const filler = (entryPoint: string, binding: number) => {
    const pipeline = device.createRenderPipeline({
      label: entryPoint,
      layout: "auto",
      vertex: { module },
      fragment: { module, entryPoint, targets: [{ format: FORMAT }] },
    });
    return (cube: GPUTexture, level: number, resource: GPUTextureView): void => {
      const entries = [{ binding: 0, resource: sampler }, { binding, resource }];
      const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
      for (let face = 0; face < FACES; face++) {
        const part = { baseMipLevel: level, mipLevelCount: 1, baseArrayLayer: face };
        const view = cube.createView({ dimension: "2d", ...part });
        const pass = encoder.beginRenderPass({
          colorAttachments: [{ view, loadOp: "clear", storeOp: "store" }],
        });
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, group);
        pass.draw(3, 1, 0, face + FACES * (cube.mipLevelCount - 1 - level));
        pass.end();
      }
    };
  };
  const [unwrap, shrink, blur] = [filler("unwrap", 1), filler("shrink", 2), filler("blur", 2)];
  const levelOf = (baseMipLevel: number): GPUTextureView =>
    sharp.createView({ dimension: "cube", baseMipLevel, mipLevelCount: 1 });
  for (const cube of [sharp, sky]) unwrap(cube, 0, picture.createView());
  for (let level = 1; level < sharp.mipLevelCount; level++) {
    shrink(sharp, level, levelOf(level - 1));
  }
  for (let level = 1; level < sky.mipLevelCount; level++) {
    blur(sky, level, sharp.createView({ dimension: "cube" }));
  }
  device.queue.submit([encoder.finish()]);
  picture.destroy();
  sharp.destroy();
  return sky;
}
