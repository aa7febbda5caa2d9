/** What a header must agree with, so that its sizes can be allocated and its pages relied on. */
import { type Base, MOST_BASE_BYTES_PER_PATCH } from "./base_page.ts";
import { BEST_DEFLATE_RATIO } from "./container.ts";
import { factorOf, type Header, MAX_TIERS, type PageOf, patchesIn } from "./header.ts";
import { SOURCE_FACTOR } from "./level.ts";
import { type MapPageDescription, mapPageSize, mapPagesOf } from "./map_page.ts";
import type { MapsInfo } from "./map_tiles.ts";
import { MAX_FACTOR, patternOf } from "./pattern.ts";

/** More than the range coder can spend on one record or one vertex. */
const MOST_CODED_BYTES = 1024;

/** Why some page cannot have the size that it claims, if it cannot. It needs no page. */
export function faultInSizes({ pages, patches }: Header): string | undefined {
  if (pages[0]?.kind !== "base") return "it has no base mesh";
  if (pages.findLastIndex(({ kind }) => kind === "base") > 0) return "it has two base meshes";
  const wrong = pages.find((page) =>
    page.bytes > BEST_DEFLATE_RATIO * page.storedBytes ||
    (page.kind === "base" && page.bytes > MOST_BASE_BYTES_PER_PATCH * patches) ||
    (page.kind === "coefficients" && page.bytes > MOST_CODED_BYTES * (page.count + 1)) ||
    (page.kind === "geometry" && page.bytes > MOST_CODED_BYTES * (page.vertices + 1)) ||
    (page.kind === "tier" && page.bytes > MOST_CODED_BYTES * page.triangles) ||
    (page.kind === "map" && page.bytes !== mapPageSize(page))
  );
  return wrong && `a ${wrong.kind} page cannot have ${wrong.bytes} bytes`;
}

/** Why the pages do not hold each level and each tile exactly once, if they do not. */
export function faultInPageTable(header: Header, base: Base, maps: MapsInfo): string | undefined {
  return faultInFactors(header, base) ?? faultInLevels(header, base) ?? faultInMaps(header, maps) ??
    faultInTiers(header);
}

function faultInFactors({ levels, layout }: Header, base: Base): string | undefined {
  const factors = levels.map(({ factor }) => factor);
  if (factors[0] !== 1 || factors.some((factor, i) => factor <= (factors[i - 1] ?? 0))) {
    return "its factors do not rise from 1";
  }
  if (factors.at(layout === "default" ? -2 : -1)! > MAX_FACTOR) return "a factor is too high";
  if (layout === "paper" && base.levelCounts.some((count) => count !== factors.length)) {
    return "a patch lacks some levels";
  }
}

function faultInLevels(header: Header, base: Base): string | undefined {
  const { pages, levels, patches, layout } = header;
  const nextPatch = levels.map(() => 0);
  let sourceTriangles = 0;
  for (let i = 0; i < pages.length; i++) {
    const errors = pages[i];
    if (errors.kind !== "coefficients" && errors.kind !== "geometry") continue;
    const page = pages[++i];
    const isPair = errors.kind === "coefficients" && page?.kind === "geometry" &&
      page.level === errors.level && page.first === errors.first && page.count === errors.count;
    if (!isPair || page.first !== nextPatch[page.level]) {
      return `a page of level ${errors.level} is out of place`;
    }
    if (!hasSoundCounts(page, header, base)) {
      return `a page of level ${page.level} cannot have ${page.vertices} vertices`;
    }
    nextPatch[page.level] += page.count;
    sourceTriangles += page.sourceTriangles;
  }
  const short = nextPatch.findIndex((next) => next !== patches);
  if (short >= 0) return `the pages of level ${short} do not add up`;
  if (sourceTriangles !== (layout === "default" ? levels.at(-1)!.triangles : 0)) {
    return "the source's triangles do not add up";
  }
}

/** A factor's vertices are known, and a piece of T triangles has from 3 to T + 2. */
function hasSoundCounts(page: PageOf<"geometry">, header: Header, base: Base): boolean {
  let pieces = 0, inPieces = page.vertices;
  for (const patch of patchesIn(page, base)) {
    const factor = factorOf(header, base, patch, page.level);
    if (factor === SOURCE_FACTOR) pieces++;
    else inPieces -= patternOf(factor).uvs.length / 2;
  }
  return inPieces >= 3 * pieces && inPieces <= page.sourceTriangles + 2 * pieces &&
    page.sourceTriangles <= 2 * inPieces;
}

function faultInMaps({ pages }: Header, maps: MapsInfo): string | undefined {
  const nameOf = ({ map, resolution, first, count }: MapPageDescription): string =>
    `${count} ${map} tiles from ${first} at resolution ${resolution}`;
  const missing = new Set(mapPagesOf(maps).map(nameOf));
  for (const page of pages) {
    if (page.kind !== "map" || missing.delete(nameOf(page))) continue;
    return `a page of ${nameOf(page)} is out of place`;
  }
  for (const name of missing) return `it lacks the page of ${name}`;
}

function faultInTiers({ pages }: Header): string | undefined {
  const tiers = pages.filter((page) => page.kind === "tier");
  if (tiers.length > MAX_TIERS) return `it has ${tiers.length} tiers`;
  const isOutOfOrder = tiers.some(({ triangles, error }, i) =>
    i > 0 && !(triangles > tiers[i - 1].triangles && error <= tiers[i - 1].error)
  );
  if (isOutOfOrder) return "its tiers do not go from coarse to fine";
}
