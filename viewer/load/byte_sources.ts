/** Where a bundle's bytes come from: a file or a server. */
import { cannotRead, messageOf } from "../../bake/sources/read_error.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { type ByteSource, memorySource } from "../../bundle/byte_source.ts";
import { InputError } from "../../bundle/input_error.ts";

const PATIENCE_MS = 30_000;

/** Whether a location is on a server rather than on the disk. */
export function isUrl(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** Rejects unless `path` is a file. */
export async function checkIsFile(path: string): Promise<void> {
  const info = await Deno.stat(path).catch(() => undefined);
  // Reading it fails at once, and says why.
  if (!info?.isFile) await diskIo.read(path);
}

/** Opens a path or fetches a URL. What must be closed is left with `resources`. */
export async function openBytes(location: string, resources: DisposableStack): Promise<ByteSource> {
  if (isUrl(location)) return memorySource(location, await fetchBytes(location));
  await checkIsFile(location);
  const file = await Deno.open(location).catch((error) => {
    throw cannotRead(location, messageOf(error));
  });
  return fileSource(location, resources.use(file));
}

/** The file stays open, so a new one that is renamed into its place does not disturb it. */
function fileSource(name: string, file: Deno.FsFile): ByteSource {
  // Without a pause between seeking and reading, because all reads share the one position.
  const readNow = (offset: number, length: number): Uint8Array => {
    const bytes = new Uint8Array(length);
    file.seekSync(offset, Deno.SeekMode.Start);
    for (let filled = 0; filled < length;) {
      const count = file.readSync(bytes.subarray(filled));
      if (count === null) throw cannotRead(name, "it was cut short while it was open");
      filled += count;
    }
    source.fetchedBytes += length;
    return bytes;
  };
  const read: ByteSource["read"] = (...range) => Promise.try(readNow, ...range);
  const source = { name, size: file.statSync().size, fetchedBytes: 0, read };
  return source;
}

/** The whole of a URL. A slow server is waited for, and one silent for `patienceMs` is not. */
export async function fetchBytes(url: string, patienceMs = PATIENCE_MS): Promise<Uint8Array> {
  const silence = new AbortController();
  const startTimer = () => setTimeout(() => silence.abort(), patienceMs);
  let timer = startTimer();
  try {
    const response = await fetch(url, { signal: silence.signal });
    if (!response.ok) {
      await response.body?.cancel();
      throw cannotRead(url, `the server answers ${response.status} ${response.statusText}`.trim());
    }
    const chunks: BlobPart[] = [];
    for await (const chunk of response.body ?? []) {
      clearTimeout(timer);
      timer = startTimer();
      chunks.push(chunk);
    }
    return await new Blob(chunks).bytes();
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (silence.signal.aborted) {
      throw cannotRead(url, `the server sent nothing for ${patienceMs / 1000} s`);
    }
    throw cannotRead(url, messageOf((error as Error).cause ?? error));
  } finally {
    clearTimeout(timer);
  }
}
