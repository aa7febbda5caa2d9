/** An environment picture, as the GPU takes it. */
import { digestOf } from "../../bake/cache/digest.ts";
import type { Radiance } from "../../bake/sources/images/radiance.ts";
import type { SourceIo } from "../../bake/sources/source.ts";
import { defineTask } from "../../bake/workers/task.ts";
import { WorkerPool } from "../../bake/workers/worker_pool.ts";
import type { Panorama } from "../../runtime/light/rig.ts";

const PACK_PANORAMA = defineTask(import.meta.url, packPanorama);

/** Four faces of the sky's cube at their largest. */
const MOST_WIDTH = 2048;
const MANTISSA_BITS = 9, EXPONENT_BIAS = 15;
const BRIGHTEST = (2 ** MANTISSA_BITS - 1) * 2 ** (31 - EXPONENT_BIAS - MANTISSA_BITS);
/** Any more, and a dim sky would fall below the range of half floats. */
const MOST_SCALE = 256;

/** A scene file is read again at every save, and its picture seldom changes. */
let last: WeakRef<Panorama> | undefined;

/** Reads a picture of all directions. It is decoded off this thread. */
export async function loadPanorama(path: string, io: SourceIo): Promise<Panorama> {
  const bytes = await io.read(path), id = digestOf(bytes), known = last?.deref();
  if (known?.id === id) return known;
  using pool = WorkerPool.start(1);
  const { warning, ...texels } = await pool.run(PACK_PANORAMA, { bytes, path });
  if (warning) io.warn(warning);
  const panorama = { ...texels, id };
  last = new WeakRef(panorama);
  return panorama;
}

/** A task for the pool. */
export async function packPanorama(
  { bytes, path }: { bytes: Uint8Array; path: string },
): Promise<Omit<Panorama, "id"> & { warning?: string }> {
  const { decodeRadiance } = await import("../../bake/sources/images/radiance.ts");
  const picture = await decodeRadiance(bytes, path);
  const warning = Math.abs(picture.width / picture.height - 2) > 0.1
    ? `${path} is ${picture.width}x${picture.height}, but a panorama is twice as wide as it is ` +
      "high. It is stretched round the scene."
    : undefined;
  return { ...packed(picture), warning };
}

/** Each texel is the mean of the pixels that it covers. */
function packed(picture: Radiance): Omit<Panorama, "id"> {
  const width = Math.min(picture.width, MOST_WIDTH);
  const height = Math.min(picture.height, MOST_WIDTH / 2);
  const texels = new Uint32Array(width * height), { data } = picture;
  let peak = BRIGHTEST;
  for (let i = 0; i < data.length; i++) if (data[i] > peak) peak = data[i];
  const scale = Math.min(peak / BRIGHTEST, MOST_SCALE);
  const left = (x: number): number => Math.floor(x * picture.width / width);
  const top = (y: number): number => Math.floor(y * picture.height / height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let red = 0, green = 0, blue = 0, count = 0;
      for (let row = top(y); row < top(y + 1); row++) {
        for (let column = left(x); column < left(x + 1); column++, count++) {
          const at = 3 * (row * picture.width + column);
          red += data[at];
          green += data[at + 1];
          blue += data[at + 2];
        }
      }
      const share = 1 / (count * scale);
      texels[y * width + x] = sharedExponent(red * share, green * share, blue * share);
    }
  }
  return { width, height, scale, bytes: new Uint8Array(texels.buffer) };
}

/** An `rgb9e5ufloat` texel. */
export function sharedExponent(red: number, green: number, blue: number): number {
  const most = Math.min(Math.max(red, green, blue), BRIGHTEST), full = 2 ** MANTISSA_BITS - 1;
  // Enough for the largest channel, even once it is rounded up.
  const exponent = Math.max(Math.ceil(Math.log2(most / full)), -EXPONENT_BIAS - MANTISSA_BITS);
  const steps = 2 ** -exponent;
  const mantissa = (value: number): number => Math.round(Math.min(value, most) * steps);
  return mantissa(red) | mantissa(green) << MANTISSA_BITS | mantissa(blue) << 2 * MANTISSA_BITS |
    exponent + EXPONENT_BIAS + MANTISSA_BITS << 3 * MANTISSA_BITS;
}
