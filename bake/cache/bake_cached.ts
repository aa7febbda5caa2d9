/**
 * Bakes, cached by content and options.
 *
 * Which companions a model needs is only known once it is parsed. So the key covers all the rest
 * and names a folder, which holds an entry for each state of the companions that has been baked.
 */
import { dirname, extname, join, relative } from "node:path";
import { InputError } from "../../bundle/input_error.ts";
import { type BakeOptions, type BakeSettings, settingsOf } from "../options.ts";
import { mapPaths, namedFiles, nameOf } from "../named_files.ts";
import type { MeshSource, SourceIo } from "../sources/source.ts";
import { digestOf } from "./digest.ts";
import { type Manifest, readBundleOf, readManifests, writeEntry } from "./entry.ts";
import { bakerFingerprint } from "./fingerprint.ts";
import { Snapshot } from "./snapshot.ts";

/** The bytes of a bundle of `source`, with its warnings. Only a real bake reports progress. */
export async function bakeCached(
  source: MeshSource,
  options: BakeOptions,
  io: SourceIo,
  cache: string,
): Promise<Uint8Array> {
  const files = new Snapshot(io);
  const folder = join(cache, await keyOf(source, settingsOf(options), files));
  for (const manifest of await readManifests(folder)) {
    const bundle = await isCurrent(manifest, source, files) && await readBundleOf(folder, manifest);
    if (!bundle) continue;
    for (const warning of warningsFor(source, manifest)) io.warn(warning);
    return bundle;
  }

  const { bundle, origins } = await bakeAndRecord(source, options, files, io.warn);
  await writeEntry(folder, origins, bundle).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    io.warn(`${error.message}. ${nameOf(source)} is not cached; TESSERA_CACHE moves the cache.`);
  });
  return bundle;
}

async function keyOf(source: MeshSource, settings: BakeSettings, files: Snapshot): Promise<string> {
  const digests = new Map<string, string>();
  for (const path of namedFiles(source)) {
    await files.read(path);
    // The extension picks the reader, so it is the one part of a name that matters.
    digests.set(path, await files.digest(path) + extname(path).toLowerCase());
  }
  const fields = Object.entries(mapPaths(source, (path) => digests.get(path)!)).sort();
  return digestOf(JSON.stringify([bakerFingerprint(), settings, fields]));
}

async function isCurrent(
  { companions }: Manifest,
  source: MeshSource,
  files: Snapshot,
): Promise<boolean> {
  for (const { path, digest } of companions) {
    if (await files.digest(join(homeOf(source), path)) !== digest) return false;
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
): Promise<{ bundle: Uint8Array; origins: Omit<Manifest, "bundleDigest"> }> {
  // Imported here, so that a start that finds its bakes cached never loads the baker.
  const { bakeSource } = await import("../bake_source.ts");
  const reads: string[] = [];
  const warnings: string[] = [];
  const bundle = await bakeSource(source, options, {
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
    digest: await files.digest(path),
  })));
  return { bundle, origins: { companions, warnings, pathsInWarnings: [...named, ...others] } };
}

/** The folder that a model's companions are measured from. */
function homeOf(source: MeshSource): string {
  return dirname(nameOf(source));
}
