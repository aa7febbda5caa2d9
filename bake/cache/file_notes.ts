/** What has been learnt from a file's content, kept for as long as the file stays as it was. */
import { join, resolve } from "node:path";
import type { SourceIo } from "../sources/source.ts";
import { writeFileAtomically } from "../write_file.ts";
import { digestOf } from "./digest.ts";

/** FAT keeps times in steps of 2 s, and Deno gives ctime in whole seconds. */
const TIME_GRAIN_MS = 3000;

/** Something that follows from a file's content alone. */
export interface Fact<Value extends string> {
  name: string;
  of(bytes: Uint8Array, path: string): Value | Promise<Value>;
}

/** Notes in the cache's `files` folder, one for each path and fact. Losing them only costs time. */
export class FileNotes {
  /** Files are read one after another, so that a scene's are not all in memory at once. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly cache: string, private readonly io: SourceIo) {}

  /** Reads the file only if it may have changed. Rejects as `SourceIo.read` does. */
  async get<Value extends string>(fact: Fact<Value>, path: string): Promise<Value> {
    const noted = await this.#recall(fact, path);
    if (noted) return noted;
    // Whoever went before may have wanted the same file.
    const value = this.#turn.then(async () =>
      await this.#recall(fact, path) ?? (await this.read(fact, path)).value
    );
    this.#turn = value.catch(() => {});
    return await value;
  }

  /** Reads the file in any case, and gives its bytes with the fact about those very bytes. */
  async read<Value extends string>(
    fact: Fact<Value>,
    path: string,
  ): Promise<{ bytes: Uint8Array; value: Value }> {
    // Before reading, so that a change during it leaves a note that never matches.
    const stamp = await stampOf(path);
    const bytes = await this.io.read(path);
    const value = await fact.of(bytes, path);
    if (stamp) {
      const note = new TextEncoder().encode(noteOf(stamp, value));
      await writeFileAtomically(this.#placeOf(fact, path), note).catch(() => {});
    }
    return { bytes, value };
  }

  async #recall<Value extends string>(fact: Fact<Value>, path: string): Promise<Value | undefined> {
    const [stamp, note] = await Promise.all([
      stampOf(path),
      Deno.readTextFile(this.#placeOf(fact, path)).catch(() => ""),
    ]);
    const [value] = note.split("\n");
    if (!stamp || note !== noteOf(stamp, value)) return undefined;
    this.io.reliesOn?.(path);
    return value as Value;
  }

  #placeOf({ name }: Fact<string>, path: string): string {
    return join(this.cache, "files", `${digestOf(resolve(path))}.${name}`);
  }
}

/** The second line ties the value to the stamp, and shows up a damaged note too. */
function noteOf(stamp: string, value: string): string {
  return `${value}\n${digestOf(`${stamp} ${value}`)}\n`;
}

/**
 * Differs after any change to the file. One that has only just been changed has none, as it could
 * change again within the same tick of the file system's clock. Git calls that "racily clean".
 */
async function stampOf(path: string): Promise<string | undefined> {
  const now = Date.now();
  const info = await Deno.stat(path).catch(() => undefined);
  if (!info?.isFile || !info.mtime) return undefined;
  const [modified, changed] = [info.mtime.getTime(), (info.ctime ?? info.mtime).getTime()];
  // An archive can leave mtime in the future, but ctime follows the clock.
  if (now - changed < TIME_GRAIN_MS || Math.abs(now - modified) < TIME_GRAIN_MS) return undefined;
  return [info.size, modified, changed, info.ino].join(" ");
}
