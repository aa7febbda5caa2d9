import type { Base } from "../base_page.ts";
import { RangeReader } from "../entropy/range_coder.ts";
import { factorOf, type GeometryPage, type Header, patchesIn } from "../header.ts";
import { type Level, patternLevel, SOURCE_FACTOR } from "../level.ts";
import { PageCoder } from "./page_coder.ts";

/** The levels in a geometry page, by patch. They hold no more than the page's row says. */
export function decodeGeometry(
  bytes: Uint8Array,
  page: GeometryPage,
  header: Header,
  base: Base,
): Map<number, Level> {
  const reader = new RangeReader(bytes), { vertices, sourceTriangles } = page;
  const coder = new PageCoder(reader, base, { vertices, sourceTriangles });
  for (const patch of patchesIn(page, base)) {
    const factor = factorOf(header, base, patch, page.level);
    if (factor === SOURCE_FACTOR) coder.codeSource(patch);
    else coder.codePattern(patch, patternLevel(factor));
  }
  const levels = coder.finish();
  reader.finish();
  return levels;
}
