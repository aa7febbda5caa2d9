/** A bundle's header: what it holds, and a table of its pages. docs/bundle.md is the format. */
import * as v from "valibot";
import type { Base } from "./base_page.ts";
import { GRID_REACH, SOURCE_FACTOR } from "./level.ts";
import { MAX_RESOLUTION } from "./map_tiles.ts";
import { MAP_NAMES, PLAIN_LOOK } from "./maps.ts";
import { MAX_FACTOR } from "./pattern.ts";

/** The most levels that a patch may have. */
const MAX_LEVELS = 15;
/** The most patches that a bundle may have. */
export const MAX_PATCHES = 1 << 20;
/** The most triangles that a tier may have, and the most tiers. */
export const MAX_TIER_TRIANGLES = 1 << 14, MAX_TIERS = 32;
/** `extremes` count this many steps across the bounds. */
export const EXTREME_STEPS = 999;
const PINNED_TRIANGLES = 200;
const MAX_PAGE_BYTES = 1 << 28;

const whole = (least: number, most: number) =>
  v.pipe(v.number(), v.integer(), v.minValue(least), v.maxValue(most));
const count = whole(0, 2 ** 32 - 1);
const finite = v.pipe(v.number(), v.finite());
const length = v.pipe(finite, v.minValue(0));
const vec3 = v.tuple([finite, finite, finite]);

const stored = {
  /** Bytes in the file, deflated. Pages follow each other in the table's order. */
  storedBytes: whole(1, MAX_PAGE_BYTES),
  bytes: whole(1, MAX_PAGE_BYTES),
  /** CRC-32 of the stored bytes. */
  checksum: count,
};
/** One level of those patches in a run that have it. */
const run = { level: whole(0, MAX_LEVELS - 1), first: count, count };

const pageSchema = v.variant("kind", [
  v.object({ kind: v.literal("base"), ...stored }),
  v.object({ kind: v.literal("coefficients"), ...run, ...stored }),
  v.object({
    kind: v.literal("geometry"),
    ...run,
    vertices: whole(0, 1 << 24),
    sourceTriangles: whole(0, 1 << 25),
    ...stored,
  }),
  v.object({
    kind: v.literal("tier"),
    triangles: whole(1, MAX_TIER_TRIANGLES),
    vertices: whole(1, 3 * MAX_TIER_TRIANGLES),
    stride: whole(1, GRID_REACH),
    /** In the model's units: a bound on its Hausdorff distance from the source. */
    error: length,
    /** Of a sphere about the grid's origin that holds both. */
    radius: length,
    /** That of a typical triangle, by area. */
    edge: length,
    ...stored,
  }),
  v.object({
    kind: v.literal("map"),
    map: v.picklist(MAP_NAMES),
    resolution: whole(0, MAX_RESOLUTION),
    first: count,
    count,
    ...stored,
  }),
]);

/** What a header must look like. Fields that a later version adds are ignored. */
export const headerSchema = v.object({
  sourceTriangles: count,
  patches: whole(1, MAX_PATCHES),
  /** In the default layout a patch's last level is the source's own triangles. */
  layout: v.picklist(["default", "paper"]),
  twoSided: v.boolean(),
  /** A position is `origin` plus `step` times its grid coordinates. */
  grid: v.object({ origin: vec3, step: v.pipe(finite, v.gtValue(0)) }),
  bounds: v.object({ min: vec3, max: vec3 }),
  /** The outermost points in many directions, for framing the model. */
  extremes: v.pipe(v.array(vec3), v.minLength(1), v.maxLength(1024)),
  // The fields of a `Look`.
  color: v.nullable(vec3),
  occlusion: v.optional(v.nullable(finite), PLAIN_LOOK.occlusion),
  coverage: v.optional(v.nullable(finite), PLAIN_LOOK.coverage),
  roughness: v.optional(v.nullable(finite), PLAIN_LOOK.roughness),
  metalness: v.optional(v.nullable(finite), PLAIN_LOOK.metalness),
  backs: v.optional(v.nullable(finite), PLAIN_LOOK.backs),
  unlit: v.optional(v.nullable(finite), PLAIN_LOOK.unlit),
  emission: v.optional(v.nullable(vec3), PLAIN_LOOK.emission),
  emissionScale: v.optional(finite, PLAIN_LOOK.emissionScale),
  levels: v.pipe(
    v.array(v.object({
      factor: whole(1, 2 * MAX_FACTOR),
      triangles: count,
      meanError: finite,
      maxError: finite,
    })),
    v.minLength(1),
    v.maxLength(MAX_LEVELS),
  ),
  pages: v.array(pageSchema),
});

/** A bundle's header. */
export type Header = v.InferOutput<typeof headerSchema>;
/** A row of the page table. */
export type Page = Header["pages"][number];
/** A row for one kind of page. */
export type PageOf<Kind extends Page["kind"]> = Extract<Page, { kind: Kind }>;
/** A row for a page of geometry. */
export type GeometryPage = PageOf<"geometry">;

/** The factor of one level of one patch. */
export function factorOf(header: Header, base: Base, patch: number, level: number): number {
  const isSource = header.layout === "default" && level === base.levelCounts[patch] - 1;
  return isSource ? SOURCE_FACTOR : header.levels[level].factor;
}

/** The patches whose level a page of geometry or coefficients holds. */
export function patchesIn(page: Pick<GeometryPage, keyof typeof run>, base: Base): number[] {
  const patches: number[] = [];
  const end = Math.min(page.first + page.count, base.levelCounts.length);
  for (let patch = page.first; patch < end; patch++) {
    if (base.levelCounts[patch] > page.level) patches.push(patch);
  }
  return patches;
}

/** Whether a tier is so small that a renderer keeps it from the start. */
export function isPinned({ triangles }: PageOf<"tier">): boolean {
  return triangles <= PINNED_TRIANGLES;
}

/**
 * The factor that a page is first wanted at, which is the order of the file. What every frame needs
 * comes first, and then each level with the maps that have about four texels along its edges.
 */
export function finenessOf({ levels }: Pick<Header, "levels">, page: Page): number {
  if (page.kind === "base") return 0;
  if (page.kind === "tier") return isPinned(page) ? 0 : 1;
  if (page.kind === "map") return page.resolution && 2 ** page.resolution / 4;
  return page.level && levels[page.level].factor;
}
