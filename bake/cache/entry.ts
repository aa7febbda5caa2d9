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
  bundleDigest: v.string(),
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

/** A manifest's bundle, unless it is gone or damaged. */
export async function readBundleOf(
  folder: string,
  manifest: Manifest,
): Promise<Uint8Array | undefined> {
  const bytes = await Deno.readFile(`${stemOf(folder, manifest)}.tess`).catch(() => undefined);
  return bytes && digestOf(bytes) === manifest.bundleDigest ? bytes : undefined;
}

/** The bundle goes first, so that a manifest never leads to half an entry. */
export async function writeEntry(
  folder: string,
  origins: Omit<Manifest, "bundleDigest">,
  bundle: Uint8Array,
): Promise<void> {
  const manifest: Manifest = { ...origins, bundleDigest: digestOf(bundle) };
  const stem = stemOf(folder, manifest);
  await writeFileAtomically(`${stem}.tess`, bundle);
  await writeFileAtomically(`${stem}.json`, new TextEncoder().encode(JSON.stringify(manifest)));
}

function stemOf(folder: string, { companions }: Manifest): string {
  return join(folder, digestOf(JSON.stringify(companions)));
}
