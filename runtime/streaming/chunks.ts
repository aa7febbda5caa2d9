/** A chunk is the pages that come and go together, and lie in one piece of a pool. */
import type { Bundle } from "../../bundle/bundle.ts";
import { isPinned, type Page, type PageOf, patchesIn } from "../../bundle/header.ts";
import type { MapPageDescription } from "../../bundle/map_page.ts";
import { tilesPerPage } from "../../bundle/map_tiles.ts";
import { INDICES_PER_ADDRESS, RESOLUTIONS, VERTICES_PER_ADDRESS } from "./layout.ts";
import { rowsFor } from "./pack_tiles.ts";

/** Where a chunk lives. */
export type PoolName = "geometry" | "maps";

/** One level of a run of patches, with its errors; a tier; or one resolution of a run of tiles. */
export interface Chunk {
  /** Its place in the scene's tables of addresses and of feedback. */
  id: number;
  pool: PoolName;
  /** Its level or resolution. Grade 0 is always resident. */
  grade: number;
  first: number;
  count: number;
  pages: Page[];
  /** Its size, in its pool's units. */
  units: number;
  /** For geometry, the next level's chunks that have some of the same patches. */
  finer: Chunk[];
}

/** One bundle's chunks. */
export interface BundleChunks {
  bundle: Bundle;
  /** The first is level 0. */
  chunks: Chunk[];
  /** Those of them that are tiers, the coarsest first. */
  tiers: Chunk[];
  firstMapId: number;
  /** The first number that is left for the next bundle. */
  endId: number;
}

/** A bundle's chunks, numbered from `firstId`. */
export function chunksOf(bundle: Bundle, firstId: number): BundleChunks {
  const geometry = geometryChunks(bundle, firstId);
  const tiers = tierChunks(bundle, firstId + geometry.length);
  const firstMapId = firstId + geometry.length + tiers.length;
  const maps = mapChunks(bundle, firstMapId);
  const endId = maps.reduce((end, { id }) => Math.max(end, id + 1), firstMapId);
  return { bundle, chunks: [...geometry, ...tiers, ...maps], tiers, firstMapId, endId };
}

/** A page's chunk among its bundle's chunks of maps, as shaders/tiles.wgsl finds it. */
export function mapChunkNumber({ first, resolution }: MapPageDescription): number {
  return first / tilesPerPage(resolution) * RESOLUTIONS + resolution;
}

/** Where a tier's indices start in its chunk, in words: after its vertices. */
export function firstIndexOf({ vertices }: PageOf<"tier">): number {
  return vertices * INDICES_PER_ADDRESS / VERTICES_PER_ADDRESS;
}

/** The units that a tier takes. */
export function tierUnits(page: PageOf<"tier">): number {
  return Math.ceil((firstIndexOf(page) + 3 * page.triangles) / INDICES_PER_ADDRESS);
}

/** The units that some levels take: their records, then their vertices, then their indices. */
function geometryUnits(levels: number, pages: PageOf<"geometry">[]): number {
  const sizeOf = ({ vertices, sourceTriangles }: PageOf<"geometry">): number =>
    vertices / VERTICES_PER_ADDRESS + 3 * sourceTriangles / INDICES_PER_ADDRESS;
  return Math.ceil(pages.reduce((sum, page) => sum + sizeOf(page), levels));
}

function geometryChunks(bundle: Bundle, firstId: number): Chunk[] {
  const { header, base } = bundle;
  const errors = bundle.pages("coefficients");
  const pairs = bundle.pages("geometry").map((geometry, i) => ({ errors: errors[i], geometry }));
  let id = firstId;
  const levels = header.levels.map((_, level) => {
    const own = pairs.filter(({ geometry }) => geometry.level === level && geometry.vertices > 0);
    // A patch finds its level 0 by its number, and so does a raised interior its level.
    const isWhole = level === 0 || header.layout === "paper";
    return (isWhole ? [own] : own.map((pair) => [pair])).map((group): Chunk => {
      const pages = group.map(({ geometry }) => geometry);
      const first = pages[0].first, count = pages.reduce((sum, page) => sum + page.count, 0);
      return {
        id: id++,
        pool: "geometry",
        grade: level,
        first,
        count,
        pages: group.flatMap(({ errors, geometry }) => [errors, geometry]),
        units: geometryUnits(patchesIn({ level, first, count }, base).length, pages),
        finer: [],
      };
    });
  });
  for (const chunk of levels.flat()) {
    chunk.finer = (levels[chunk.grade + 1] ?? []).filter(({ first, count }) =>
      first < chunk.first + chunk.count && chunk.first < first + count
    );
  }
  return levels.flat();
}

function tierChunks(bundle: Bundle, firstId: number): Chunk[] {
  return bundle.pages("tier").map((page, i) => ({
    id: firstId + i,
    pool: "geometry",
    grade: i === 0 || isPinned(page) ? 0 : 1,
    first: 0,
    count: bundle.header.patches,
    pages: [page],
    units: tierUnits(page),
    finer: [],
  }));
}

function mapChunks(bundle: Bundle, firstId: number): Chunk[] {
  const byId = Map.groupBy(bundle.pages("map"), (page) => firstId + mapChunkNumber(page));
  return Array.from(byId, ([id, pages]) => {
    const [{ resolution: grade, first, count }] = pages;
    return {
      id,
      pool: "maps",
      grade,
      first,
      count,
      pages,
      units: rowsFor(pages),
      finer: [],
    };
  });
}
