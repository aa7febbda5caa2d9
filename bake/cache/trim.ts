/** Holds the cache to its size. Its folder may be anyone's, so only names of our own making go. */
import { join } from "node:path";
import { InputError } from "../../bundle/input_error.ts";

const DEFAULT_LIMIT_MIB = 4096;
/** A temporary file or an empty folder that is younger may be another process's, and in use. */
const ABANDONED_MS = 3600_000;
/** What the smallest file takes of a disk. */
const BLOCK_BYTES = 4096;

const OUR_FOLDER = /^([\da-f]{32}|files|weights)$/;
const OUR_FILE = /^([\da-f]{32})\.(tess|json|work|digest|encoding|weights)$/;
const TEMPORARY_FILE = /^\.[\da-f-]{36}\.tmp$/;

/** Files that go together: an entry, or the notes on one source. */
interface Group {
  stem: string;
  files: { path: string; bytes: number; writtenAt: number }[];
}

/** `$TESSERA_CACHE_MIB`, in bytes. */
export function cacheLimit(): number {
  const given = Deno.env.get("TESSERA_CACHE_MIB") || DEFAULT_LIMIT_MIB;
  if (Number(given) > 0) return Number(given) * 2 ** 20;
  throw new InputError(`TESSERA_CACHE_MIB must be a number above 0, not "${given}"`);
}

/**
 * Removes what was used longest ago until the rest fits, and what killed processes have left.
 * The entry `spared` comes last, and only its workpiece may go.
 */
export async function trim(cache: string, limitBytes: number, spared: string): Promise<void> {
  const folders = (await list(cache)).filter((name) => OUR_FOLDER.test(name));
  const groups = (await Promise.all(folders.map((name) => sweep(join(cache, name))))).flat();
  const usedAt = ({ files }: Group): number => Math.max(...files.map((file) => file.writtenAt));
  groups.sort((a, b) => usedAt(a) - usedAt(b));

  const all = groups.flatMap(({ files }) => files);
  const inLine = [
    ...groups.filter(({ stem }) => stem !== spared).map(({ files }) => files),
    all.filter(({ path }) => path === `${spared}.work`),
  ];
  let total = all.reduce((sum, { bytes }) => sum + bytes, 0);
  for (const files of inLine) {
    if (total <= limitBytes) return;
    for (const { path, bytes } of files) if (await remove(path)) total -= bytes;
  }
}

/** Clears one folder of what is abandoned, and gives the rest. */
async function sweep(folder: string): Promise<Group[]> {
  const names = await list(folder), groups = new Map<string, Group>();
  const isAbandoned = (info?: Deno.FileInfo): boolean =>
    Date.now() - (info?.mtime?.getTime() ?? Infinity) > ABANDONED_MS;
  if (names.length === 0 && isAbandoned(await stat(folder))) await remove(folder);
  for (const name of names) {
    const path = join(folder, name), info = await stat(path), key = name.match(OUR_FILE)?.[1];
    if (TEMPORARY_FILE.test(name) && isAbandoned(info)) await remove(path);
    if (!key || !info) continue;
    if (!groups.has(key)) groups.set(key, { stem: join(folder, key), files: [] });
    const bytes = Math.max(info.size, BLOCK_BYTES), writtenAt = info.mtime?.getTime() ?? 0;
    groups.get(key)!.files.push({ path, bytes, writtenAt });
  }
  return [...groups.values()];
}

// Another process may be trimming too, so any file may be gone by its turn.

function list(folder: string): Promise<string[]> {
  return Array.fromAsync(Deno.readDir(folder), ({ name }) => name).catch(() => []);
}

function stat(path: string): Promise<Deno.FileInfo | undefined> {
  return Deno.lstat(path).catch(() => undefined);
}

function remove(path: string): Promise<boolean> {
  return Deno.remove(path).then(() => true, (error) => error instanceof Deno.errors.NotFound);
}
