/** What `bake` and `info` say of a bundle. */
import type { Header, Page } from "../bundle/header.ts";
import { diagonalOf } from "../bundle/vector.ts";
import { count, size, table } from "./format.ts";

/** A bundle's figures, as `--json` gives them. */
export interface Summary
  extends
    Pick<Header, "sourceTriangles" | "patches" | "layout" | "twoSided" | "bounds" | "levels"> {
  /** As stored. `file` also counts the header. */
  bytes: { geometry: number; coefficients: number; textures: number; file: number };
}

/** The figures of a bundle whose file has `fileBytes`. */
export function summaryOf(header: Header, fileBytes: number): Summary {
  const { sourceTriangles, patches, layout, twoSided, bounds, levels, pages } = header;
  const stored = (...kinds: Page["kind"][]): number =>
    pages.reduce((sum, page) => sum + (kinds.includes(page.kind) ? page.storedBytes : 0), 0);
  const bytes = {
    geometry: stored("base", "geometry"),
    coefficients: stored("coefficients"),
    textures: stored("map"),
    file: fileBytes,
  };
  return { sourceTriangles, patches, layout, twoSided, bounds, bytes, levels };
}

/** The same figures, for people. */
export function describeSummary(summary: Summary): string {
  const { sourceTriangles, patches, layout, twoSided, bounds, bytes, levels } = summary;
  const rounded = (value: number): string => String(Number(value.toPrecision(3)));
  const extent = bounds.max.map((max, axis) => rounded(max - bounds.min[axis])).join(" x ");
  const rows = levels.map(({ factor, triangles, meanError, maxError }, level) => [
    String(level),
    layout === "default" && level === levels.length - 1 ? "source" : String(factor),
    count(triangles),
    rounded(meanError),
    rounded(maxError),
    `${(100 * maxError / diagonalOf(bounds)).toFixed(3)}%`,
  ]);
  return [
    `${count(sourceTriangles)} source triangles in ${count(patches)} patches`,
    `${extent} units, ${layout} layout, ${twoSided ? "two" : "one"}-sided`,
    `${size(bytes.file)}: geometry ${size(bytes.geometry)}, ` +
    `coefficients ${size(bytes.coefficients)}, textures ${size(bytes.textures)}`,
    "",
    table([["level", "factor", "triangles", "mean error", "max error", "of diagonal"], ...rows]),
  ].join("\n");
}
