/**
 * Bakes, cached by content and options.
 *
 * Which companions a model needs is only known once it is parsed. So the key covers all the rest
 * and names a folder, which holds an entry for each state of the companions that has been baked.
 */
import { dirname, extname, join, relative } from "node:path";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { InputError } from "../../bundle/input_error.ts";
import { type BakeOptions, type BakeSettings, settingsOf } from "../options.ts";
import { mapPaths, namedFiles, nameOf } from "../named_files.ts";
import type { MeshSource, SourceIo } from "../sources/source.ts";
import { digestOf } from "./digest.ts";
import { bundlePathOf, type Manifest, readManifests, removeEntry, writeEntry } from "./entry.ts";
import { FileNotes } from "./file_notes.ts";
import { bakerFingerprint } from "./fingerprint.ts";
import { DIGEST, Snapshot } from "./snapshot.ts";

/** A bundle that was baked from a source, now or earlier. */
export interface Baked {
  bundle: Bundle;
  /** Drops its entry, and tells whether it had one that is now gone. The bundle stays open. */
  forget(): Promise<boolean>;
}

/** Opens a bundle's file, or rejects with an `InputError` and leaves nothing open. */
export type OpenBundle = (path: string, name: string) => Promise<Bundle>;

/** Rejects as `SourceIo.read` does. */
type DigestOfFile = (path: string) => Promise<string>;

/** The cache in one folder. Its bundles are opened by `open`, and read only as they are needed. */
export class BakeCache {
  readonly #notes: FileNotes;

  constructor(
    private readonly folder: string,
    private readonly io: SourceIo,
    private readonly open: OpenBundle,
  ) {
    this.#notes = new FileNotes(folder, io);
  }

  /** Never bakes. The warnings are left to the caller, so that look-ups can overlap. */
  async find(
    source: MeshSource,
    settings: BakeSettings,
  ): Promise<Baked & { warnings: string[] } | undefined> {
    const digest: DigestOfFile = (path) => this.#notes.get(DIGEST, path);
    const folder = join(this.folder, await keyOf(source, settings, digest));
    for (const manifest of await readManifests(folder)) {
      const found = await isCurrent(manifest, source, digest) &&
        await this.#openEntry(folder, manifest, source);
      if (found) return { ...found, warnings: warningsFor(source, manifest) };
    }
  }

  /** Finds or bakes `source`, and gives its warnings. Only a real bake reports progress. */
  async get(source: MeshSource, options: BakeOptions): Promise<Baked> {
    const settings = settingsOf(options);
    const found = await this.find(source, settings);
    for (const warning of found?.warnings ?? []) this.io.warn(warning);
    if (found) return found;

    // The key is made afresh from the bytes that are baked, as a file may have changed since.
    const files = new Snapshot(this.#notes);
    const folder = join(this.folder, await keyOf(source, settings, (path) => files.digest(path)));
    const { bytes, manifest } = await bakeAndRecord(source, options, files, this.io.warn);
    const name = nameOf(source);
    try {
      await writeEntry(folder, manifest, bytes);
      // From the file, so that the bytes can be freed.
      const written = await this.#openEntry(folder, manifest, source);
      if (written) return written;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.io.warn(`${error.message}. ${name} is not cached; TESSERA_CACHE moves the cache.`);
    }
    const bundle = await Bundle.open(memorySource(name, bytes));
    return { bundle, forget: () => Promise.resolve(false) };
  }

  /** Gives nothing if the bundle is gone or cut off, or its header or base page is damaged. */
  async #openEntry(
    folder: string,
    manifest: Manifest,
    source: MeshSource,
  ): Promise<Baked | undefined> {
    const bundle = await this.open(bundlePathOf(folder, manifest), nameOf(source)).catch(asNull);
    if (!bundle) return undefined;
    // Only once, as a sound bake may have taken the entry's place by a second call.
    let removal: Promise<boolean> | undefined;
    return { bundle, forget: () => removal ??= removeEntry(folder, manifest) };
  }
}

/** For a file that is missing or unfit. A bug is thrown on. */
function asNull(error: unknown): null {
  if (error instanceof InputError) return null;
  throw error;
}

async function keyOf(
  source: MeshSource,
  settings: BakeSettings,
  digest: DigestOfFile,
): Promise<string> {
  const digests = new Map<string, string>();
  for (const path of namedFiles(source)) {
    // The extension picks the reader, so it is the one part of a name that matters.
    digests.set(path, await digest(path) + extname(path).toLowerCase());
  }
  const fields = Object.entries(mapPaths(source, (path) => digests.get(path)!)).sort();
  return digestOf(JSON.stringify([bakerFingerprint(), settings, fields]));
}

async function isCurrent(
  { companions }: Manifest,
  source: MeshSource,
  digest: DigestOfFile,
): Promise<boolean> {
  for (const { path, digest: before } of companions) {
    if (await digest(join(homeOf(source), path)).catch(asNull) !== before) return false;
  }
  return true;
}

/** The first bake's warnings, about the files where they lie now. */
function warningsFor(source: MeshSource, manifest: Manifest): string[] {
  const { companions, pathsInWarnings: before, warnings } = manifest;
  if (before.length === 0) return warnings;
  const now = [...namedFiles(source), ...companions.map(({ path }) => join(homeOf(source), path))];
  const longestFirst = before.toSorted((a, b) => b.length - a.length);
  const anyPath = new RegExp(longestFirst.map((path) => RegExp.escape(path)).join("|"), "g");
  return warnings.map((warning) => warning.replace(anyPath, (path) => now[before.indexOf(path)]));
}

async function bakeAndRecord(
  source: MeshSource,
  options: BakeOptions,
  files: Snapshot,
  warn: SourceIo["warn"],
): Promise<{ bytes: Uint8Array; manifest: Manifest }> {
  // Imported here, so that a start that finds its bakes cached never loads the baker.
  const { bakeSource } = await import("../bake_source.ts");
  const reads: string[] = [];
  const warnings: string[] = [];
  const bytes = await bakeSource(source, options, {
    read(path) {
      reads.push(path);
      return files.read(path);
    },
    warn(message) {
      warnings.push(message);
      warn(message);
    },
  });

  const named = namedFiles(source);
  // The key stands for one reading of each named file. A second means that the model names it too.
  const timesIn = (paths: string[], path: string) => paths.filter((p) => p === path).length;
  const others = [...new Set(reads)].filter((p) => timesIn(reads, p) > timesIn(named, p)).sort();
  const companions = await Promise.all(others.map(async (path) => ({
    path: relative(homeOf(source), path),
    digest: await files.digest(path).catch(asNull),
  })));
  return { bytes, manifest: { companions, warnings, pathsInWarnings: [...named, ...others] } };
}

/** The folder that a model's companions are measured from. */
function homeOf(source: MeshSource): string {
  return dirname(nameOf(source));
}
