import type { Base } from "./base_page.ts";
import type { Header } from "./header.ts";
import { type MapsInfo, mapsOf, tileCounts } from "./map_tiles.ts";
import { MAX_FACTOR } from "./pattern.ts";

/** Why the pages do not hold each level and each tile exactly once, if they do not. */
export function faultInPageTable(header: Header, base: Base, maps: MapsInfo): string | undefined {
  const factors = header.levels.map(({ factor }) => factor);
  if (factors[0] !== 1 || factors.some((factor, i) => factor <= (factors[i - 1] ?? 0))) {
    return "its factors do not rise from 1";
  }
  if (factors.at(header.layout === "default" ? -2 : -1)! > MAX_FACTOR) {
    return "a factor is too high";
  }
  if (header.layout === "paper" && base.levelCounts.some((count) => count !== factors.length)) {
    return "a patch lacks some levels";
  }

  // Each series of pages must run from 0 to its end without a gap.
  const series = new Map<string, { next: number; end: number }>();
  factors.forEach((_, level) => {
    for (const kind of ["coefficients", "geometry"]) {
      series.set(`${kind} of level ${level}`, { next: 0, end: header.patches });
    }
  });
  tileCounts(maps.topResolutions).forEach((end, resolution) => {
    for (const map of mapsOf(maps)) {
      series.set(`${map} at resolution ${resolution}`, { next: 0, end });
    }
  });
  for (const page of header.pages.slice(1)) {
    if (page.kind === "base") return "it has two base meshes";
    const name = page.kind === "map"
      ? `${page.map} at resolution ${page.resolution}`
      : `${page.kind} of level ${page.level}`;
    const run = series.get(name);
    const splitsBlock = page.kind === "map" && page.first % 2 !== 0;
    if (run?.next !== page.first || splitsBlock) return `a page of the ${name} is out of place`;
    run.next += page.count;
  }
  for (const [name, { next, end }] of series) {
    if (next !== end) return `the pages of the ${name} do not add up`;
  }
}
