/** What `bake` and `info` say of a bundle. */
import type { Header, Page } from "../bundle/header.ts";
import { diagonalOf } from "../bundle/vector.ts";
import { count, size, table } from "./format.ts";

/** A bundle's figures, as `--json` gives them. */
export interface Summary
  extends
    Pick<Header, "sourceTriangles" | "patches" | "layout" | "twoSided" | "bounds" | "levels"> {
  /** From coarse to fine. */
  tiers: { triangles: number; maxError: number }[];
  /** As stored. `file` also counts the header. */
  bytes: { geometry: number; coefficients: number; textures: number; file: number };
}

/** The figures of a bundle whose file has `fileBytes`. */
export function summaryOf(header: Header, fileBytes: number): Summary {
  const { sourceTriangles, patches, layout, twoSided, bounds, levels, pages } = header;
  const stored = (...kinds: Page["kind"][]): number =>
    pages.reduce((sum, page) => sum + (kinds.includes(page.kind) ? page.storedBytes : 0), 0);
  const bytes = {
    geometry: stored("base", "geometry", "tier"),
    coefficients: stored("coefficients"),
    textures: stored("map"),
    file: fileBytes,
  };
  const tiers = pages.filter((page) => page.kind === "tier")
    .map(({ triangles, error }) => ({ triangles, maxError: error }));
  return { sourceTriangles, patches, layout, twoSided, bounds, bytes, levels, tiers };
}

/** The same figures, for people. */
export function describeSummary(summary: Summary): string {
  const { sourceTriangles, patches, layout, twoSided, bounds, bytes, levels, tiers } = summary;
  const rounded = (value: number): string => String(Number(value.toPrecision(3)));
  const shareOf = (error: number): string => `${(100 * error / diagonalOf(bounds)).toFixed(3)}%`;
  const extent = bounds.max.map((max, axis) => rounded(max - bounds.min[axis])).join(" x ");
  const rows = levels.map(({ factor, triangles, meanError, maxError }, level) => [
    String(level),
    layout === "default" && level === levels.length - 1 ? "source" : String(factor),
    count(triangles),
    rounded(meanError),
    rounded(maxError),
    shareOf(maxError),
  ]);
  const tierRows = tiers.map((
    { triangles, maxError },
    tier,
  ) => [String(tier), count(triangles), rounded(maxError), shareOf(maxError)]);
  return [
    `${count(sourceTriangles)} source triangles in ${count(patches)} patches`,
    `${extent} units, ${layout} layout, ${twoSided ? "two" : "one"}-sided`,
    `${size(bytes.file)}: geometry ${size(bytes.geometry)}, ` +
    `coefficients ${size(bytes.coefficients)}, textures ${size(bytes.textures)}`,
    "",
    table([["level", "factor", "triangles", "mean error", "max error", "of diagonal"], ...rows]),
    ...tiers.length > 0
      ? ["", table([["tier", "triangles", "max error", "of diagonal"], ...tierRows])]
      : [],
  ].join("\n");
}
