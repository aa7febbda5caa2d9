import { cannotRead, messageOf } from "../../../bundle/input_error.ts";
import type { Image } from "../../mesh.ts";
import { orWarn, readCompanion } from "../companion.ts";
import type { SourceIo } from "../source.ts";
import { type Raster, toImage } from "./raster.ts";

/** Known by their first bytes, as names and MIME types are often wrong. */
const FORMATS = [
  { name: "PNG", magic: /^\x89PNG/, load: async () => (await import("./png.ts")).decodePng },
  { name: "JPEG", magic: /^\xff\xd8/, load: async () => (await import("./jpeg.ts")).decodeJpeg },
  {
    name: "WebP",
    magic: /^RIFF.{4}WEBP/s,
    load: async () => (await import("./webp.ts")).decodeWebp,
  },
  { name: "KTX2", magic: /^\xabKTX 20/ },
];

/** Decodes a PNG, JPEG or WebP. `name` stands for the picture in errors. */
export async function decodeRaster(bytes: Uint8Array, name: string): Promise<Raster> {
  const start = String.fromCharCode(...bytes.subarray(0, 12));
  const format = FORMATS.find(({ magic }) => magic.test(start));
  if (!format?.load) {
    throw cannotRead(
      name,
      `it is ${format ? `${format.name}, ` : ""}not a PNG, JPEG or WebP picture`,
    );
  }
  const decode = await format.load();
  try {
    return await decode(bytes);
  } catch (error) {
    const cause = error instanceof RangeError ? "it is cut off or damaged" : messageOf(error);
    throw cannotRead(name, `the ${format.name} does not decode (${cause})`);
  }
}

/** As `decodeRaster`, for a texture. It may be one that `io` has kept: do not change it. */
export function decodeImage(bytes: Uint8Array, name: string, io: SourceIo): Promise<Image> {
  const decode = (): Promise<Image> => decodeRaster(bytes, name).then(toImage);
  return io.recallImage?.(bytes, decode) ?? decode();
}

/** Reads and decodes a picture file. */
export async function readRaster(path: string, io: SourceIo): Promise<Raster> {
  return await decodeRaster(await io.read(path), path);
}

/** Reads the texture that `owner` calls `name`. One that is missing or damaged is a warning. */
export function readTextureImage(
  owner: string,
  name: string,
  io: SourceIo,
): Promise<Image | undefined> {
  const reading = readCompanion(owner, name, io);
  return orWarn(
    reading.then(({ bytes, path }) => decodeImage(bytes, path, io)),
    owner,
    io,
  );
}
