// The loader of three.js never returns if it looks for a name past the end of the file. So the
// file's skeleton is walked here first, through a DataView, which throws there.

import { CUT_OFF, type Size } from "./picture_format.ts";

/** Flags, in the byte after the version. */
const TILED = 2, DEEP = 8, MULTI_PART = 16;

/** The types whose stated length the loader ignores. */
const VALUE_BYTES = new Map(Object.entries({
  box2i: 16,
  chromaticities: 32,
  compression: 1,
  envmap: 1,
  float: 4,
  int: 4,
  lineOrder: 1,
  rational: 8,
  tiledesc: 9,
  timecode: 8,
  v2f: 8,
  v3f: 12,
}));

/** What follows a channel's name: its type and its sampling. */
const CHANNEL_BYTES = 16;

/** The size of an OpenEXR file's first part. Throws unless its headers and chunks lie within it. */
export function measureExr(file: DataView): Size {
  const flags = file.getUint8(5);
  if (flags & DEEP) throw new Error("it is a deep picture; flatten it");
  let at = 8, size: Size | undefined;
  const nextName = (): string => {
    let name = "";
    for (let byte; (byte = file.getUint8(at++));) name += String.fromCharCode(byte);
    return name;
  };

  do {
    for (let name; (name = nextName());) {
      const type = nextName(), length = file.getUint32(at, true), start = at += 4;
      if (type !== "chlist") at += VALUE_BYTES.get(type) ?? length;
      else while (nextName()) at += CHANNEL_BYTES;
      if (at !== start + length) throw new Error(CUT_OFF);
      if (name !== "dataWindow") continue;
      const [left, top, right, bottom] = [0, 4, 8, 12].map((k) => file.getInt32(start + k, true));
      size ??= { width: right - left + 1, height: bottom - top + 1 };
    }
  } while (flags & MULTI_PART && file.getUint8(at) !== 0);
  if (!size) throw new Error("it has no data window");

  if (!(flags & MULTI_PART)) checkChunks(file, at, flags & TILED ? 16 : 4);
  return size;
}

/** A table of offsets runs up to the first chunk. Each chunk has a place, a length and its data. */
function checkChunks(file: DataView, table: number, placeBytes: number): void {
  for (let entry = table, first = Infinity; entry < first; entry += 8) {
    const chunk = Number(file.getBigUint64(entry, true));
    const end = chunk + placeBytes + 4 + file.getUint32(chunk + placeBytes, true);
    if (end > file.byteLength) throw new Error(CUT_OFF);
    first = Math.min(first, chunk);
  }
}
