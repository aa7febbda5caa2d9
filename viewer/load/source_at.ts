/** What a bare name stands for, where there is no scene file to say. */
import { cannotRead } from "../../bundle/input_error.ts";
import { type Fact, FileNotes } from "../../bake/cache/file_notes.ts";
import type { HeightmapSource, MeshSource, SourceIo } from "../../bake/sources/source.ts";
import { isUrl } from "./byte_sources.ts";

/** A PNG's colour type lies at this byte, and has this bit set unless the picture is grey. */
const PNG_COLOR_TYPE = { at: 25, hasColor: 2 };
/** With red at most this, terrain-RGB spans -10,000 m to 9,660 m: all the Earth's heights. */
const MOST_TERRAIN_RED = 2;

type Encoding = NonNullable<HeightmapSource["encoding"]>;
const ENCODING: Fact<Encoding> = { name: "encoding", of: encodingOf };

/**
 * A picture is a heightmap, a word that is no file is a generator, and all else is a model. With a
 * `cache` folder, a picture that has not changed is not decoded again.
 */
export async function sourceAt(
  location: string,
  io: SourceIo,
  cache?: string,
): Promise<MeshSource> {
  if (isUrl(location)) return { source: location };
  if (/\.(png|jpe?g|webp|avif|bmp|tga)$/i.test(location)) {
    const encoding = cache === undefined
      ? await encodingOf(await io.read(location), location)
      : await new FileNotes(cache, io).get(ENCODING, location);
    return { heightmap: location, encoding };
  }
  const isWord = /^[\w-]+$/.test(location);
  if (!isWord || await Deno.stat(location).then(({ isFile }) => isFile, () => false)) {
    return { source: location };
  }
  const { GENERATOR_NAMES } = await import("../../bake/sources/generators/mod.ts");
  if (GENERATOR_NAMES.includes(location)) return { generator: location };
  throw cannotRead(
    location,
    `it is neither a file nor a generator (${GENERATOR_NAMES.join(", ")})`,
  );
}

async function encodingOf(bytes: Uint8Array, path: string): Promise<Encoding> {
  const isPng = new TextDecoder().decode(bytes.subarray(1, 4)) === "PNG";
  if (isPng && !(bytes[PNG_COLOR_TYPE.at] & PNG_COLOR_TYPE.hasColor)) return "gray";

  const { decodeRaster } = await import("../../bake/sources/images/decode.ts");
  const { channels, data } = await decodeRaster(bytes, path);
  let isGray = true;
  for (let i = 0; channels >= 3 && i < data.length; i += channels) {
    if (data[i] > MOST_TERRAIN_RED) return "gray";
    isGray &&= data[i] === data[i + 1] && data[i] === data[i + 2];
  }
  return isGray ? "gray" : "terrain-rgb";
}
