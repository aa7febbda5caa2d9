/** The page's open bundles. A URL keeps its `Bundle`, so the renderer keeps that one's pages. */
import { Bundle } from "../../bundle/bundle.ts";
import { HttpSource } from "../../runtime/sources/http_source.ts";

interface Entry {
  opening: Promise<Bundle>;
  bundle?: Bundle;
  closer: AbortController;
  /** Why some of its pages last did not come. */
  failure?: string;
}

/** Opens bundles by URL, and closes them. */
export class BundleShelf {
  readonly #entries = new Map<string, Entry>();

  open(url: string): Promise<Bundle> {
    const known = this.#entries.get(url);
    if (known) return known.opening;
    const closer = new AbortController(), { signal } = closer;
    const opening = HttpSource.open(url, { signal }).then(async (source) => {
      signal.onabort = () => source[Symbol.dispose]();
      if (signal.aborted) source[Symbol.dispose]();
      return entry.bundle = await Bundle.open(source);
    });
    const entry: Entry = { opening, closer };
    this.#entries.set(url, entry);
    return opening;
  }

  /** Closes all others, even those that are still being opened. */
  keepOnly(urls: string[]): void {
    const kept = new Set(urls);
    for (const [url, { closer }] of this.#entries) {
      if (kept.has(url)) continue;
      closer.abort();
      this.#entries.delete(url);
    }
  }

  noteFailure({ message }: Error, bundle: Bundle): void {
    const entry = this.#entries.values().find((entry) => entry.bundle === bundle);
    if (entry) entry.failure = message;
  }

  /** The messages of those among `urls` that have failed. */
  failuresOf(urls: string[]): string[] {
    return urls.flatMap((url) => this.#entries.get(url)?.failure ?? []);
  }
}
