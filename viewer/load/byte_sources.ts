/** Where a bundle's bytes come from: a file or a server. */
import { diskIo } from "../../bake/sources/source.ts";
import { Bundle } from "../../bundle/bundle.ts";
import type { ByteSource } from "../../bundle/byte_source.ts";
import { closedError } from "../../runtime/sources/failures.ts";
import { type HttpOptions, HttpSource } from "../../runtime/sources/http_source.ts";
import { FileByteSource } from "./file_source.ts";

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

/** Opens a path or a URL. Disposing of `resources` closes it, even while it is being opened. */
export async function openBytes(
  location: string,
  resources: DisposableStack,
  http: Partial<HttpOptions> = {},
): Promise<ByteSource> {
  if (!isUrl(location)) return await openFile(location, resources);
  const { signal } = resources.adopt(new AbortController(), (opening) => opening.abort());
  return keep(await HttpSource.open(location, { ...http, signal }), resources);
}

/** As `openBytes`, for a path. `name` is what messages about its contents call it. */
export async function openFile(
  path: string,
  resources: DisposableStack,
  name?: string,
): Promise<ByteSource> {
  await checkIsFile(path);
  return keep(await FileByteSource.open(path, name), resources);
}

function keep(source: ByteSource & Disposable, resources: DisposableStack): ByteSource {
  if (!resources.disposed) return resources.use(source);
  source[Symbol.dispose]();
  throw closedError(source.name);
}

/** A source that holds no sound bundle is closed at once, and any other with `files`. */
export async function openBundle(
  files: DisposableStack,
  openSource: (own: DisposableStack) => Promise<ByteSource>,
): Promise<Bundle> {
  const own = files.use(new DisposableStack());
  try {
    return await Bundle.open(await openSource(own));
  } catch (error) {
    own.dispose();
    throw error;
  }
}
