/** One cached bake on the disk: `NAME.tess`, and `NAME.json` to say what it was made from. */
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

/** Where a manifest's bundle lies, unless it is gone. */
export function bundlePathOf(folder: string, manifest: Manifest): string {
  return `${stemOf(folder, manifest)}.tess`;
}

/** The bundle goes first, so that a manifest never leads to half an entry. */
export async function writeEntry(
  folder: string,
  manifest: Manifest,
  bundle: Uint8Array,
): Promise<void> {
  const json = new TextEncoder().encode(JSON.stringify(manifest));
  await writeFileAtomically(bundlePathOf(folder, manifest), bundle);
  await writeFileAtomically(`${stemOf(folder, manifest)}.json`, json);
}

/** Whether the entry is now gone, whoever removed it. */
export async function removeEntry(folder: string, manifest: Manifest): Promise<boolean> {
  const remove = (extension: string): Promise<boolean> =>
    Deno.remove(stemOf(folder, manifest) + extension)
      .then(() => true, (error) => error instanceof Deno.errors.NotFound);
  // Either half is useless without the other.
  return [await remove(".json"), await remove(".tess")].includes(true);
}

function stemOf(folder: string, { companions }: Manifest): string {
  return join(folder, digestOf(JSON.stringify(companions)));
}
