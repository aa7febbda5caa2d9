/** Names that are fit to publish: no folder, host, password or query. */
import { basename, parse } from "node:path";
import { unescape } from "node:querystring";
import { isUrl } from "../load/byte_sources.ts";

const LONGEST_STEM = 40;

/** The last part of a path or a URL. */
export function publicName(location: string): string {
  return basename(isUrl(location) ? unescape(URL.parse(location)?.pathname ?? "") : location);
}

/** A bundle's URL from the page. `id` has 32 hexadecimal digits; the model's name is for people. */
export function bundleUrl(model: string, id: string): string {
  // A bundle that was exported before keeps its name.
  const stem = parse(publicName(model)).name.replace(/-[0-9a-f]{32}$/, "");
  // Lower case, so that no two names are one file. Some hosts hide what starts with "_".
  const words = stem.toLowerCase().match(/[a-z0-9]+/g) ?? ["model"];
  return `bundles/${words.join("_").slice(0, LONGEST_STEM)}-${id}.tess`;
}
