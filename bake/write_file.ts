import { dirname, join } from "node:path";
import { InputError } from "../bundle/input_error.ts";

/**
 * Writes `bytes`, or a list of chunks, so that a reader sees the old file or the whole new one.
 * Makes missing folders and follows symbolic links. A device or pipe is written straight to.
 */
export async function writeFileAtomically(
  path: string,
  bytes: Uint8Array | Uint8Array[],
): Promise<void> {
  const chunks = Array.isArray(bytes) ? bytes : [bytes];
  const existing = await Deno.stat(path).catch(() => undefined);
  if (existing?.isDirectory || /[\\/]$/.test(path)) {
    throw new InputError(`Cannot write ${path}: it is a folder, and a file name is needed`);
  }
  try {
    if (!existing) await replace(path, chunks);
    else if (existing.isFile) await replace(await Deno.realPath(path), chunks);
    else await Deno.writeFile(path, ReadableStream.from(chunks));
  } catch (error) {
    throw new InputError(`Cannot write ${path}: ${reasonFor(error as Error)}`, { cause: error });
  }
}

async function replace(path: string, chunks: Uint8Array[]): Promise<void> {
  // In the same folder, because a rename is only atomic within one file system.
  const temporary = join(dirname(path), `.${crypto.randomUUID()}.tmp`);
  await Deno.mkdir(dirname(path), { recursive: true });
  try {
    await Deno.writeFile(temporary, ReadableStream.from(chunks), { createNew: true });
    await Deno.rename(temporary, path);
  } catch (error) {
    await Deno.remove(temporary).catch(() => {});
    throw error;
  }
}

/** The system's reason, without the error number and the temporary name that follow it. */
function reasonFor(error: Error): string {
  if (error instanceof Deno.errors.AlreadyExists || error instanceof Deno.errors.NotADirectory) {
    return "a part of its path is a file, not a folder";
  }
  return error.message.replace(/ \(os error .*/s, "").replace(/^\w/, (c) => c.toLowerCase());
}
