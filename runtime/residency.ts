/** How much of each bundle goes to the GPU: all of it, or what a budget and the device allow. */
import type { Bundle } from "../bundle/bundle.ts";
import { finenessOf, type Page } from "../bundle/header.ts";
import { InputError } from "../bundle/input_error.ts";
import { MAX_FACTOR, patternOf } from "../bundle/pattern.ts";
import { atlasBytes } from "./atlas.ts";
import { sizeOf } from "./records.ts";

/** What is resident of one bundle. */
export interface Residency {
  bundle: Bundle;
  levels: number;
  finestResolution: number;
}

/** The size of each pool of geometry, in bytes. */
export type PoolBytes = Record<"patches" | "levels" | "storedVertices" | "storedIndices", number>;

/** What is resident of every bundle. */
export interface ResidencyPlan {
  assets: Residency[];
  pools: PoolBytes;
  /** The factors whose patterns are needed. */
  factors: number[];
  bytes: number;
}

/** The finest plan that fits, cutting all bundles at one fineness. The coarsest always stays. */
export function planResidency(bundles: Bundle[], budget: number, binding: number): ResidencyPlan {
  const pages = bundles.flatMap(({ header }) =>
    header.pages.map((page) => finenessOf(header, page))
  );
  const cuts = [...new Set(pages)].filter((fineness) => fineness > 1).sort((a, b) => b - a);
  const fitsDevice = ({ pools }: ResidencyPlan): boolean =>
    Object.values(pools).every((bytes) => bytes <= binding);
  for (const cut of cuts) {
    const plan = planUpTo(bundles, cut);
    if (plan.bytes <= budget && fitsDevice(plan)) return plan;
  }
  const coarsest = planUpTo(bundles, 1);
  if (fitsDevice(coarsest)) return coarsest;
  throw new InputError(
    `Cannot draw ${bundles.map(({ name }) => name).join(", ")}: the base meshes need a buffer of ` +
      `${Math.max(...Object.values(coarsest.pools))} bytes, and the device offers ${binding}`,
  );
}

function planUpTo(bundles: Bundle[], cut: number): ResidencyPlan {
  const pools: PoolBytes = { patches: 0, levels: 0, storedVertices: 0, storedIndices: 0 };
  const factors = new Set<number>();
  let mapBytes = 0;
  const assets = bundles.map((bundle) => {
    const { header, base } = bundle;
    const isKept = (page: Page): boolean => finenessOf(header, page) <= cut;
    const kept = header.levels.filter(({ factor }) => factor <= cut);
    for (const { factor } of kept) if (factor <= MAX_FACTOR) factors.add(factor);
    pools.patches += header.patches * sizeOf("Patch");
    for (const count of base.levelCounts) {
      pools.levels += Math.min(count, kept.length) * sizeOf("Level");
    }
    for (const page of bundle.pages("geometry").filter(isKept)) {
      pools.storedVertices += page.vertices * sizeOf("StoredVertex");
      pools.storedIndices += 3 * page.sourceTriangles * Uint32Array.BYTES_PER_ELEMENT;
    }
    const resolutions = bundle.pages("map").filter(isKept).map((page) => page.resolution);
    const finestResolution = resolutions.reduce((a, b) => Math.max(a, b), 0);
    mapBytes += atlasBytes(bundle.maps, finestResolution);
    return { bundle, levels: kept.length, finestResolution };
  });
  for (const factor of factors) pools.storedIndices += patternOf(factor).interior.byteLength;
  const bytes = Object.values(pools).reduce((sum, size) => sum + size, mapBytes);
  return { assets, pools, factors: [...factors], bytes };
}
