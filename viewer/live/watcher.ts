/** Tells when files have been saved: once a save, and when its writer seems to be done. */
import { basename, dirname, join, resolve } from "node:path";

/** How long a file must be left alone after each kind of event. */
const QUIET_MS = {
  /** Linux tells when a writer closes a file. A rename into place is as final. */
  done: 25,
  /** So there, a file that has only been written to is still open. */
  writing: Deno.build.os === "linux" ? 1000 : 60,
  /** Some editors delete a file, or move it aside, and then write it anew. */
  gone: 200,
};
/** Network drives send no events, and nor does a folder that was not there to be watched. */
const POLL_MS = 500;
/** A file's time may lag the clock by this much. */
const CLOCK_TICK_MS = 20;

interface WatchedFile {
  /** Its real paths: that of its name, and of what that links to. */
  places: string[];
  /** As of the last look. Undefined until the first. */
  stamp?: string;
  timer?: ReturnType<typeof setTimeout>;
}

/** It watches folders, as a watch on a file goes silent after a save by rename. */
export class Watcher implements Disposable {
  readonly #files = new Map<string, WatchedFile>();
  readonly #folders = new Map<string, Deno.FsWatcher>();
  readonly #poll = setInterval(() => this.#checkStamps(), POLL_MS);

  /** `onSave` gets the path as it was given, and the `performance.now()` of its last event. */
  constructor(private readonly onSave: (path: string, at: number) => void) {}

  /** Watches a file, which need not exist. A save since `Date.now()` was `readAt` counts too. */
  add(path: string, readAt: number = Infinity): void {
    if (this.#files.has(path)) return;
    const file: WatchedFile = { places: [] };
    this.#files.set(path, file);
    const savedAt = this.#look(path, file)?.mtime?.getTime() ?? 0;
    if (savedAt >= readAt - CLOCK_TICK_MS && savedAt <= Date.now()) this.#wait(path, QUIET_MS.done);
  }

  /** Stops watching all other files. */
  keepOnly(paths: Set<string>): void {
    for (const [path, { timer }] of this.#files) {
      if (paths.has(path)) continue;
      clearTimeout(timer);
      this.#files.delete(path);
    }
    const needed = new Set([...this.#files.values()].flatMap(({ places }) => places.map(dirname)));
    for (const folder of this.#folders.keys()) if (!needed.has(folder)) this.#unwatch(folder);
  }

  [Symbol.dispose](): void {
    clearInterval(this.#poll);
    this.keepOnly(new Set());
  }

  /** Finds where a file lies now, and what it is like. */
  #look(path: string, file: WatchedFile): Deno.FileInfo | undefined {
    const real = (path: string): string => attempt(() => Deno.realPathSync(path)) ?? resolve(path);
    file.places = [join(real(dirname(path)), basename(path)), real(path)];
    for (const place of file.places) this.#watch(dirname(place));
    const info = attempt(() => Deno.statSync(path));
    file.stamp = stampOf(info);
    return info;
  }

  async #watch(folder: string): Promise<void> {
    if (this.#folders.has(folder)) return;
    // Where there is no such folder, or no watch is left to be had, polling does the job.
    const events = attempt(() => Deno.watchFs(folder, { recursive: false }));
    if (!events) return;
    this.#folders.set(folder, events);
    try {
      for await (const event of events) this.#hear(folder, event);
    } catch {
      if (this.#folders.get(folder) === events) this.#folders.delete(folder);
    }
  }

  #unwatch(folder: string): void {
    attempt(() => this.#folders.get(folder)?.close());
    this.#folders.delete(folder);
  }

  #hear(folder: string, { kind, paths }: Deno.FsEvent): void {
    // The watch would follow the old folder, and not see a new one of its name.
    if (paths.includes(folder) && (kind === "remove" || kind === "rename")) this.#unwatch(folder);
    const isDone = kind === "access" || kind === "rename";
    for (const [path, { places }] of this.#files) {
      if (!places.some((place) => paths.includes(place))) continue;
      const isThere = attempt(() => Deno.statSync(path));
      this.#wait(path, QUIET_MS[!isThere ? "gone" : isDone ? "done" : "writing"]);
    }
  }

  #checkStamps(): void {
    this.#files.forEach(async (file, path) => {
      const before = file.stamp, now = stampOf(await Deno.stat(path).catch(() => undefined));
      const isNews = now !== before && file.stamp === before && file.timer === undefined;
      if (isNews && this.#files.get(path) === file) this.#wait(path, QUIET_MS.gone);
    });
  }

  #wait(path: string, ms: number): void {
    const file = this.#files.get(path)!, at = performance.now();
    clearTimeout(file.timer);
    file.timer = setTimeout(() => {
      file.timer = undefined;
      this.#look(path, file);
      this.onSave(path, at);
    }, ms);
  }
}

function stampOf(info?: Deno.FileInfo): string {
  return [info?.size, info?.mtime?.getTime(), info?.ino].join();
}

/** For a file that may be gone at any moment. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
