/** Levels of given sizes, and why one may be larger than was asked. */
import type { Mesh } from "../mesh.ts";
import { type Level, Simplifier, type SimplifyOptions } from "./simplifier.ts";

/** A level for each of `counts`, which must fall. Each goes on from where the last one began. */
export async function simplifyChain(
  mesh: Mesh,
  counts: number[],
  options: SimplifyOptions = {},
): Promise<Level[]> {
  const typical = Math.min(Math.sqrt(counts[0] * counts.at(-1)!), mesh.indices.length / 3);
  const simplifier = await Simplifier.open(mesh, typical, options);
  return counts.map((count) => simplifier.reduce(count));
}

/** What stops a level from losing more triangles. */
export function whyNoFewer({ topology }: Level, options: SimplifyOptions): string {
  const { parts, holes, handles } = topology;
  if (options.locksBorder && holes > 0) return "its border is locked, and needs that many";
  const named = Object.entries({ part: parts > 1 ? parts : 0, border: holes, handle: handles })
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${count.toLocaleString("en")} ${name}${count > 1 ? "s" : ""}`);
  if (named.length === 0) return "a closed surface cannot lose more without folding flat";
  const list = new Intl.ListFormat("en-GB").format(named);
  return `it has ${list}, and every collapse that is left would fold or tear it`;
}
