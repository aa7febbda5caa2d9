import decode, { init } from "@jsquash/jpeg/decode.js";
import type { Raster } from "./raster.ts";

/** Decodes a JPEG to RGBA. */
export async function decodeJpeg(bytes: Uint8Array): Promise<Raster> {
  // libjpeg prints its complaints and exits on the grave ones, so each picture gets a new instance.
  const complaints: string[] = [];
  const quit = () => {
    throw new Error(complaints.at(-1));
  };
  const options = { printErr: (line: string) => complaints.push(line), quit };
  const [, { width, height, data }] = await Promise.all([
    init(options as Parameters<typeof init>[0]),
    decode(new Uint8Array(bytes).buffer),
  ]);
  // It paints the rest of a cut-off picture grey.
  const cutOff = complaints.find((line) => /premature end/i.test(line));
  if (cutOff) throw new Error(cutOff);
  return { width, height, channels: 4, maxValue: 255, data: new Uint8Array(data.buffer) };
}
