/** Drawing without a window: a texture to draw into, its pixels, and a PNG of them. */
import { encode } from "fast-png";
import { writeFileAtomically } from "../bake/write_file.ts";
import { InputError } from "../bundle/input_error.ts";

const BYTES_PER_PIXEL = 4;
/** WebGPU copies textures to buffers in rows of a multiple of this many bytes. */
const ROW_ALIGNMENT = 256;

/** An `rgba8unorm` texture that can be drawn into and read back. */
export function createTarget(device: GPUDevice, width: number, height: number): GPUTexture {
  const limit = device.limits.maxTextureDimension2D;
  if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= limit)) {
    throw new InputError(
      `Cannot draw at ${width}x${height}: this device takes 1 to ${limit} whole pixels a side`,
    );
  }
  return device.createTexture({
    label: "picture",
    size: [width, height],
    format: "rgba8unorm",
    usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC,
  });
}

/** A texture's pixels of four bytes each, top row first, with no padding. Waits for the GPU. */
export async function readPixels(device: GPUDevice, texture: GPUTexture): Promise<Uint8Array> {
  const { width, height } = texture;
  const rowBytes = width * BYTES_PER_PIXEL;
  const bytesPerRow = Math.ceil(rowBytes / ROW_ALIGNMENT) * ROW_ALIGNMENT;
  const buffer = device.createBuffer({
    label: "picture readback",
    size: bytesPerRow * height,
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
  });
  try {
    const encoder = device.createCommandEncoder({ label: "picture readback" });
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]);
    device.queue.submit([encoder.finish()]);
    await buffer.mapAsync(GPUMapMode.READ);
    const padded = new Uint8Array(buffer.getMappedRange());
    const pixels = new Uint8Array(rowBytes * height);
    for (let y = 0; y < height; y++) {
      pixels.set(padded.subarray(y * bytesPerRow, y * bytesPerRow + rowBytes), y * rowBytes);
    }
    buffer.unmap();
    return pixels;
  } finally {
    buffer.destroy();
  }
}

/** `writePng` of one argument, as a task for a pool. */
export function writePicture(
  { path, width, height, rgba }: { path: string; width: number; height: number; rgba: Uint8Array },
): Promise<void> {
  return writePng(path, width, height, rgba);
}

/** Writes RGBA pixels, top row first, as a PNG file. */
export async function writePng(
  path: string,
  width: number,
  height: number,
  rgba: Uint8Array,
): Promise<void> {
  await writeFileAtomically(path, encode({ width, height, data: rgba, channels: 4, depth: 8 }));
}
