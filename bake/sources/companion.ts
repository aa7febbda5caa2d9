// Files that a model names: material libraries, buffers and textures.

import { basename, dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../bundle/input_error.ts";
import type { SourceIo } from "./source.ts";
import { readingsOf, spelledOnDisk } from "./spelling.ts";

/** A file's bytes and where they were found. */
export interface Companion {
  path: string;
  bytes: Uint8Array;
}

/** No model names a longer path, and each of its folders costs a search. */
const MOST_NAME_LENGTH = 1024;

/**
 * Reads the file that `owner` calls `name`. Exporters often write a path on their own machine, so a
 * file that is not there is also sought near its owner, and under looser spellings.
 */
export async function readCompanion(owner: string, name: string, io: SourceIo): Promise<Companion> {
  let failure: InputError | undefined;
  for await (const path of placesToTry(dirname(owner), name.replace(/^"(.*)"$/, "$1"))) {
    try {
      return { path, bytes: await io.read(path) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    }
  }
  throw failure;
}

async function* placesToTry(home: string, name: string): AsyncGenerator<string> {
  // These are tried even if they are not there, so that a cache or a watcher sees them arrive.
  const plain = new Set(placesOf(home, name).slice(0, 2));
  yield* plain;
  if (name.length > MOST_NAME_LENGTH) return;
  for (const place of new Set(readingsOf(name).flatMap((reading) => placesOf(home, reading)))) {
    const found = await spelledOnDisk(place);
    if (found && !plain.has(found)) yield found;
  }
}

/** As written, beside the owner, under the path's last folder, and where textures are often kept. */
function placesOf(home: string, name: string): string[] {
  const written = name.replaceAll("\\", "/"), file = basename(written);
  return [
    isAbsolute(written) ? written : join(home, written),
    join(home, file),
    join(home, basename(dirname(written)), file),
    join(home, "textures", file),
  ];
}

/** The result of `loading`, or a warning if it fails on something that `owner` can do without. */
export async function orWarn<T>(
  loading: Promise<T>,
  owner: string,
  io: SourceIo,
): Promise<T | undefined> {
  try {
    return await loading;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    io.warn(`${error.message}. ${basename(owner)} is read without it.`);
  }
}
