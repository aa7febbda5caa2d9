// Files that a model names: material libraries, buffers and textures.

import { basename, dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../bundle/input_error.ts";
import type { SourceIo } from "./source.ts";

/** A file's bytes and where they were found. */
export interface Companion {
  path: string;
  bytes: Uint8Array;
}

/**
 * Reads the file that `owner` calls `name`. Exporters often write a path on their own machine, so a
 * file that is not there is also sought beside its owner.
 */
export async function readCompanion(owner: string, name: string, io: SourceIo): Promise<Companion> {
  const written = name.replace(/^"(.*)"$/, "$1").replaceAll("\\", "/");
  const asWritten = isAbsolute(written) ? written : join(dirname(owner), written);
  const beside = join(dirname(owner), basename(written));
  let failure: InputError | undefined;
  for (const path of new Set([asWritten, beside])) {
    try {
      return { path, bytes: await io.read(path) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failure ??= error;
    }
  }
  throw failure;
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
