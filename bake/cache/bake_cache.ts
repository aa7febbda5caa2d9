/**
 * Bakes, cached by content and options.
 *
 * Which companions a model needs is only known once it is parsed. So the key covers all the rest
 * and names a folder, which holds an entry for each state of the companions that has been baked.
 */
import { extname, join } from "node:path";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { InputError } from "../../bundle/input_error.ts";
import { type BakeOptions, type BakeSettings, settingsOf } from "../options.ts";
import { mapPaths, namedFiles, nameOf } from "../named_files.ts";
import type { MeshSource, SourceIo } from "../sources/source.ts";
import { bytesOf, type Workpiece } from "../workpiece.ts";
import { writeFileAtomically } from "../write_file.ts";
import { digestOf } from "./digest.ts";
import { entryOf, type Manifest, markUsed, readManifests, writeEntry } from "./entry.ts";
import { FileNotes } from "./file_notes.ts";
import { bakerFingerprint } from "./fingerprint.ts";
import { asNull, DIGEST, homeOf, Reading } from "./reading.ts";
import { cacheLimit, trim } from "./trim.ts";
import { packWorkpiece } from "./work_file.ts";

/** A bundle that was baked from a source, now or earlier. */
export interface Baked {
  bundle: Bundle;
  /** Where it lies, unless the cache could not take it. */
  entry?: string;
}

/** Opens a bundle's file, or rejects with an `InputError` and leaves nothing open. */
export type OpenBundle = (path: string, name: string) => Promise<Bundle>;

/** Rejects as `SourceIo.read` does. */
type DigestOfFile = (path: string) => Promise<string>;

/** The cache in one folder. Its bundles are opened by `open`, and read only as they are needed. */
export class BakeCache {
  readonly #notes: FileNotes;
  readonly #limitBytes = cacheLimit();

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
    { orRevised = false } = {},
  ): Promise<Baked & { warnings: string[] } | undefined> {
    const digest: DigestOfFile = (path) => this.#notes.get(DIGEST, path);
    const key = await keyOf(source, settings, digest);
    for (const isRevised of orRevised ? [false, true] : [false]) {
      const folder = this.#folderOf(key, isRevised);
      for (const manifest of await readManifests(folder)) {
        const entry = entryOf(folder, manifest);
        const found = await isCurrent(manifest, source, digest) && await this.#open(entry, source);
        if (!found) continue;
        await markUsed(entry);
        return { ...found, warnings: warningsFor(source, manifest) };
      }
    }
  }

  /** Finds or bakes `source`, and gives its warnings. Only a real bake reports progress. */
  async get(source: MeshSource, options: BakeOptions): Promise<Baked> {
    const found = await this.find(source, settingsOf(options));
    for (const warning of found?.warnings ?? []) this.io.warn(warning);
    if (found) return found;

    // Imported here, so that a start that finds its bakes cached never loads the baker.
    const { workpieceOf } = await import("../bake_source.ts");
    const reading = this.read(source), workpiece = await workpieceOf(source, options, reading);
    const entry = await this.put(reading, workpiece);
    // From the file, so that the bytes can be freed.
    const written = entry && await this.#open(entry, source);
    if (entry) await this.putWorkpiece(entry, workpiece);
    return written ||
      { bundle: await Bundle.open(memorySource(nameOf(source), bytesOf(workpiece))) };
  }

  /** What to read a source through, for `put`. */
  read(source: MeshSource): Reading {
    return new Reading(source, this.#notes, this.io);
  }

  /** Stores a bundle and gives its entry, or warns that it cannot. `putWorkpiece` should follow. */
  async put(reading: Reading, workpiece: Workpiece): Promise<string | undefined> {
    const { source } = reading, manifest = await reading.manifest();
    // From the bytes that were baked, as a file may have changed since.
    const key = await keyOf(source, workpiece.settings, (path) => reading.digest(path));
    const entry = entryOf(this.#folderOf(key, !!workpiece.hasMoved), manifest);
    try {
      await writeEntry(entry, manifest, bytesOf(workpiece));
      return entry;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.io.warn(
        `${error.message}. ${nameOf(source)} is not cached; TESSERA_CACHE moves the cache.`,
      );
    }
  }

  /** Completes an entry, and trims the cache. Without its workpiece, an edit only takes longer. */
  async putWorkpiece(entry: string, workpiece: Workpiece): Promise<void> {
    const parts = packWorkpiece(workpiece);
    const fits = parts.reduce((sum, { length }) => sum + length, 0) < this.#limitBytes / 2;
    if (fits) await writeFileAtomically(`${entry}.work`, parts).catch(asNull);
    await trim(this.folder, this.#limitBytes, entry);
  }

  /** Revisions depend on the edits that led to them, so they lie apart from fresh bakes. */
  #folderOf(key: string, isRevised: boolean): string {
    return join(this.folder, isRevised ? digestOf(`${key} revised`) : key);
  }

  /** Gives nothing if the bundle is gone or cut off, or its header or base page is damaged. */
  async #open(entry: string, source: MeshSource): Promise<Baked | undefined> {
    const bundle = await this.open(`${entry}.tess`, nameOf(source)).catch(asNull);
    return bundle ? { bundle, entry } : undefined;
  }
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
