import type { Image } from "../../mesh.ts";
import { orWarn, readCompanion } from "../companion.ts";
import type { SourceIo } from "../source.ts";
import { decodeAs, type PictureFormat, type Size } from "./picture_format.ts";
import { type Raster, toImage } from "./raster.ts";

/** The formats that hold whole numbers. */
export const RASTER_FORMATS: PictureFormat<Raster>[] = [
  { name: "PNG", magic: /^\x89PNG/, load: async () => (await import("./png.ts")).decodePng },
  { name: "JPEG", magic: /^\xff\xd8/, load: async () => (await import("./jpeg.ts")).decodeJpeg },
  {
    name: "WebP",
    magic: /^RIFF.{4}WEBP/s,
    load: async () => (await import("./webp.ts")).decodeWebp,
  },
  {
    name: "AVIF",
    magic: /^.{4}ftypavi[fs]/s,
    load: async () => (await import("./avif.ts")).decodeAvif,
  },
  { name: "KTX2", magic: /^\xabKTX 20/, load: async () => (await import("./ktx2.ts")).decodeKtx2 },
  { name: "BMP", magic: /^BM/, load: async () => (await import("./bmp.ts")).decodeBmp },
  {
    name: "TGA",
    // It has no signature, but only a few pairs of palette type and picture type, and few depths.
    // deno-lint-ignore no-control-regex
    magic: /^.(\x00[\x02\x03\x0a\x0b]|\x01[\x01\x09]).{13}[\x08\x10\x18\x20]/s,
    sizeOf: (header) => ({ width: header.getUint16(12, true), height: header.getUint16(14, true) }),
    load: async () => (await import("./tga.ts")).decodeTga,
  },
];

/** Decodes a picture in any of those formats. `name` stands for it in errors. */
export function decodeRaster(bytes: Uint8Array, name: string): Promise<Raster> {
  return decodeAs(RASTER_FORMATS, bytes, name);
}

/** As `decodeRaster`, for a texture. It may be one that `io` has kept: do not change it. */
export function decodeImage(bytes: Uint8Array, name: string, io: SourceIo): Promise<Image> {
  const decode = (): Promise<Image> => decodeRaster(bytes, name).then(toImage);
  return io.recallImage?.(bytes, decode) ?? decode();
}

/** Reads and decodes a picture file, unless `checkSize` refuses it first. */
export async function readRaster(
  path: string,
  io: SourceIo,
  checkSize?: (size: Size) => void,
): Promise<Raster> {
  return await decodeAs(RASTER_FORMATS, await io.read(path), path, checkSize);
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
