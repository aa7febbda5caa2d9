/** The weights of one sitting on the disk: a digest, then each subject's steps. */
import { join } from "node:path";
import { digestOf } from "../../bake/cache/digest.ts";
import { bakerFingerprint, digestOfCode } from "../../bake/cache/fingerprint.ts";
import { cacheLimit, trim } from "../../bake/cache/trim.ts";
import { writeFileAtomically } from "../../bake/write_file.ts";
import type { Bundle } from "../../bundle/bundle.ts";
import { SHADERS } from "../../runtime/shaders.ts";
import { listScene } from "../web/manifest.ts";
import type { Sitting } from "./sittings.ts";

const DIGEST_BYTES = digestOf("").length;

let fingerprint: string | undefined;

/** A sitting's entry, less the extension. It depends on contents, and on no name or path. */
export function entryFor(cache: string, { scene, cameras, size, seesAll }: Sitting): string {
  const here = import.meta.dirname;
  fingerprint ??= digestOf(
    JSON.stringify([bakerFingerprint(), SHADERS, here && digestOfCode(here)]),
  );
  // A header has the checksum of every page. Two bundles of equal bytes still differ in weights.
  const nameOf = ({ header }: Bundle, i: number): string => digestOf(JSON.stringify([header, i]));
  const bundles = [...new Set(scene.instances.map(({ asset }) => scene.assets.get(asset)!))];
  const listed = listScene(scene, new Map(bundles.map((it, i) => [it, nameOf(it, i)])));
  const key = digestOf(JSON.stringify([fingerprint, listed, cameras, size, seesAll]));
  return join(cache, "weights", key);
}

/** Undefined if the entry is missing or damaged. */
export async function readSteps(
  entry: string,
  subjects: Bundle[],
): Promise<Uint8Array[] | undefined> {
  const path = `${entry}.weights`, file = await Deno.readFile(path).catch(() => new Uint8Array());
  const digest = new TextDecoder().decode(file.subarray(0, DIGEST_BYTES));
  if (digest !== digestOf(file.subarray(DIGEST_BYTES))) return;
  // The cache is trimmed of what was used longest ago.
  await Deno.utime(path, new Date(), new Date()).catch(() => {});
  let end = DIGEST_BYTES;
  return subjects.map(({ header: { patches } }) => file.slice(end, end += patches));
}

/** Rejects with an `InputError` if the cache cannot take them. */
export async function writeSteps(cache: string, entry: string, steps: Uint8Array[]): Promise<void> {
  const body = Uint8Array.from(steps.flatMap((own) => [...own]));
  await writeFileAtomically(`${entry}.weights`, [new TextEncoder().encode(digestOf(body)), body]);
  await trim(cache, cacheLimit(), entry);
}
