/**
 * One cached bake on the disk: `ENTRY.tess`, `ENTRY.json` to say what it was made from, and perhaps
 * `ENTRY.work`, its workpiece. An entry is known by that path, less the extension.
 */
import { join } from "node:path";
import * as v from "valibot";
import { writeFileAtomically } from "../write_file.ts";
import { digestOf } from "./digest.ts";

const manifestSchema = v.object({
  /** The files that the model asked for, from its folder. Those it did not get have no digest. */
  companions: v.array(v.object({ path: v.string(), digest: v.nullable(v.string()) })),
  warnings: v.array(v.string()),
  /** What the warnings call the named files, then the companions. */
  pathsInWarnings: v.array(v.string()),
});

/** What a bake depended on beyond its key, and what it said. */
export type Manifest = v.InferOutput<typeof manifestSchema>;

/** The manifests in a folder, without those that are damaged. */
export async function readManifests(folder: string): Promise<Manifest[]> {
  const files = await Array.fromAsync(Deno.readDir(folder)).catch(() => []);
  const manifests = await Promise.all(
    files.filter(({ name }) => name.endsWith(".json")).map(({ name }) =>
      Deno.readTextFile(join(folder, name))
        .then((text) => v.parse(manifestSchema, JSON.parse(text)))
        .catch(() => undefined)
    ),
  );
  return manifests.filter((manifest) => manifest !== undefined);
}

/** A manifest's entry in the folder of its key. */
export function entryOf(folder: string, { companions }: Manifest): string {
  return join(folder, digestOf(JSON.stringify(companions)));
}

/** The bundle goes first, so that a manifest never leads to half an entry. */
export async function writeEntry(
  entry: string,
  manifest: Manifest,
  bundle: Uint8Array,
): Promise<void> {
  await writeFileAtomically(`${entry}.tess`, bundle);
  await writeFileAtomically(`${entry}.json`, new TextEncoder().encode(JSON.stringify(manifest)));
}

/** Puts an entry last in line for removal. A cache that cannot be written to serves all the same. */
export async function markUsed(entry: string): Promise<void> {
  const now = new Date();
  await Deno.utime(`${entry}.json`, now, now).catch(() => {});
}

/** Whether the entry is now gone, whoever removed it. */
export async function removeEntry(entry: string): Promise<boolean> {
  const remove = (extension: string): Promise<boolean> =>
    Deno.remove(entry + extension)
      .then(() => true, (error) => error instanceof Deno.errors.NotFound);
  // Either half is useless without the other.
  const isGone = [await remove(".json"), await remove(".tess")].includes(true);
  await remove(".work");
  return isGone;
}
