/** How many patches a mesh gets, and which levels each of them has. */
import { triangleCount } from "../bundle/pattern.ts";
import { levelCountsFor } from "./level_counts.ts";
import type { BakeSettings } from "./options.ts";
import type { Patching, PatchOptions } from "./patching/patch_mesh.ts";
import { patchCount } from "./patching/patched_surface.ts";

/** The factors of a bundle's levels, and how many of them each patch has. */
export interface Ladder {
  layout: BakeSettings["layout"];
  factors: number[];
  levelCounts: Uint8Array;
  /** Whether each patch's last level is the source's own triangles, in place of its factor. */
  endsInSource: boolean;
}

/** A patch has a factor if its piece has about `leastSaving` times as many triangles. */
interface Spacing {
  /** The last is only ever a name for the source. */
  factors: number[];
  leastSaving: number;
}

/** About twice the triangles at each step. */
const CLOSE: Spacing = {
  factors: [1, 2, 3, 4, 6, 8, 12, 16, 22, 32, 46, 64, 90, 128, 182],
  leastSaving: 1.5,
};
/** For drafts: a level's time follows the piece's size, and the finest take the longest. */
const WIDE: Spacing = { factors: [1, 2, 4, 8, 16, 32, 64, 128, 182], leastSaving: 3 };
const PAPER_FACTORS = [1, 2, 4, 8, 16, 32, 64];

const PATCHES = 400;
const PAPER_PATCHES = 32;
/** A mesh with no more triangles than this is drawn as it is. */
export const SMALL_MESH = 512;
/** And so is a larger one, up to so many triangles, if it turns out to gain less from patches. */
const LEAST_GAINS = [
  { triangles: 10_000, gain: { perPatch: 4, cutting: 4 } },
  { triangles: 100_000, gain: { perPatch: 2.5, cutting: Infinity } },
];
/** Cutting smaller pieces than this adds more triangles than levels save. */
const LEAST_PIECE = 96;
/** Larger pieces than this make the choice of level too coarse-grained close up. */
const MOST_PIECE = 4096;
/**
 * A base mesh follows a shape better than levels do, but every patch costs time to select. So a
 * rough model keeps up to four times the patches; and where handles and holes use up even those,
 * the rest of the model stops at the larger error.
 */
const DECIMATION_STEPS = [{ growth: 1, error: 0.014 }, { growth: 4, error: 0.022 }];
/**
 * The paper's finest level is dropped while it has more triangles than the source and than this.
 */
const PAPER_TRIANGLES = 2_000_000;

/** The base mesh to ask for. */
export function patchOptionsFor(triangles: number, settings: BakeSettings): PatchOptions {
  if (settings.layout === "paper") return { patches: settings.patches ?? PAPER_PATCHES };
  if (settings.patches !== undefined) return { patches: settings.patches, snaps: true };
  if (triangles <= SMALL_MESH) return { patches: triangles };
  const patches = Math.max(Math.min(PATCHES, triangles / LEAST_PIECE), triangles / MOST_PIECE);
  return {
    patches: Math.ceil(patches),
    steps: DECIMATION_STEPS,
    leastGain: LEAST_GAINS.find((least) => triangles <= least.triangles)?.gain,
    snaps: true,
  };
}

/** The levels that a surface gets. */
export function ladderFor(surface: Patching, { layout, quality }: BakeSettings): Ladder {
  const patches = patchCount(surface);
  const { firstTriangle } = surface;
  if (layout === "paper") {
    const most = Math.max(PAPER_TRIANGLES, firstTriangle[patches]);
    const factors = PAPER_FACTORS.filter((factor) => patches * triangleCount(factor) <= most);
    const levelCounts = new Uint8Array(patches).fill(factors.length);
    return { layout, factors, levelCounts, endsInSource: false };
  }
  const { factors: all, leastSaving } = quality === "draft" ? WIDE : CLOSE;
  const levelCounts = levelCountsFor(surface, all.slice(0, -1), leastSaving);
  const factors = all.slice(0, levelCounts.reduce((a, b) => Math.max(a, b)));
  return { layout, factors, levelCounts, endsInSource: true };
}
