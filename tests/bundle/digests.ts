// Digests of all that a bundle decodes to. fixtures/README.md defines them.

import { createHash } from "node:crypto";
import type { Bundle } from "../../bundle/bundle.ts";
import { unpackCoefficients, unpackMap, unpackTier } from "../../bundle/unpack.ts";

export async function digestsOf(bundle: Bundle): Promise<Record<string, string>> {
  const hashes = new Map<string, ReturnType<typeof createHash>>();
  const add = (name: string, numbers: Iterable<number>) => {
    const hash = hashes.get(name) ?? createHash("sha256");
    hashes.set(name, hash.update(new Uint8Array(Int32Array.from(numbers).buffer)));
  };
  const { base } = bundle;
  for (const name of ["twins", "corners", "radii", "levelCounts", "topResolutions"] as const) {
    add(name, base[name]);
  }
  add("spans", base.spans.map((span) => Math.round(8 * Math.log2(span))));
  for (const page of bundle.header.pages) {
    if (page.kind === "geometry") {
      for (const level of (await bundle.readGeometry(page)).values()) {
        for (const name of ["sideSegments", "uvs", "positions", "indices", "outlineNormals"]) {
          add(name, level[name as "uvs"]);
        }
      }
    } else if (page.kind === "coefficients") {
      const records = await bundle.read([page], ([stored]) => unpackCoefficients(stored, base));
      for (const record of records.values()) add("coefficients", record);
    } else if (page.kind === "map") {
      add(page.map, await bundle.read([page], ([stored]) => unpackMap(stored)));
    } else if (page.kind === "tier") {
      const { positions, indices } = await bundle.read([page], ([stored]) => unpackTier(stored));
      add("tierPositions", positions);
      add("tierIndices", indices);
    }
  }
  return Object.fromEntries([...hashes].map(([name, hash]) => [name, hash.digest("hex")]));
}
