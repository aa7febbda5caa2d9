/** The paper's figures 4, 6, 10 and 12 and its table 1, as Markdown, for studies of one layout. */
import { geometricMean } from "../compare.ts";
import { claim, percent, printHeader, printRow } from "../table.ts";
import { METRICS } from "./frames.ts";
import type { Study } from "./study.ts";
import { BASELINE, DRAWN, type Variant, VARIANTS } from "./variants.ts";

/** The three bounds of figure 4. */
export const BOUNDS = ["form", "ellipsoid", "isotropic"] as const;

/** Factors 1 and 2 have next to no vertices to place, and 64 is where strips begin. */
const MIDDLE_FACTORS = { least: 4, most: 32 };
/** The shares of the baseline hold for the paper's layout, in the mean over the models. */
const PROMISED = { error: 0.5, triangles: 0.5, overestimate: 0.06 };

/** A variant's mean error at each factor, as a share of the baseline's. */
export function relativeErrors({ outcomes }: Study, variant: Variant): number[] {
  return outcomes[variant].meanErrors.map((error, i) => error / outcomes[BASELINE].meanErrors[i]);
}

const mean = (values: number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

/** Prints them all. */
export function printTables(studies: Study[]): void {
  for (const print of [printFit, printErrors, printFields, printOrbits, printTimes]) print(studies);
}

function printFit(studies: Study[]): void {
  console.log("\nFigure 4. Overestimate of the error: mean over the levels (worst anywhere).");
  printHeader("model", "patches", ...BOUNDS);
  const means = studies.map(({ model, patches, fit }) => {
    const means = BOUNDS.map((bound) => mean(fit.map((level) => level[bound].mean)));
    const worst = BOUNDS.map((bound) => Math.max(...fit.map((level) => level[bound].max)));
    printRow(model, patches, ...means.map((a, i) => `${percent(a)} (${percent(worst[i])})`));
    return means;
  });
  const [form, ...others] = BOUNDS.map((_, i) => mean(means.map((row) => row[i])));
  printRow("mean", "", claim(form <= PROMISED.overestimate, percent(form)), ...others.map(percent));
}

function printErrors(studies: Study[]): void {
  const { least, most } = MIDDLE_FACTORS;
  console.log(`\nFigure 6. Mean error over factors ${least} to ${most}, to \`${BASELINE}\`'s.`);
  printHeader("simplifier", ...studies.map(({ model }) => model), "geometric mean");
  for (const variant of Object.keys(VARIANTS).slice(1) as Variant[]) {
    const shares = studies.map((study) =>
      geometricMean(
        relativeErrors(study, variant)
          .filter((_, i) => study.factors[i] >= least && study.factors[i] <= most),
      )
    );
    const all = geometricMean(shares);
    const isPromised = variant === "full" && studies[0].layout === "paper";
    const cells = shares.map((share) => share.toFixed(2));
    printRow(variant, ...cells, claim(!isPromised || all <= PROMISED.error, all.toFixed(2)));
  }
}

function printFields(studies: Study[]): void {
  console.log("\nFigure 10. The field at 1 px: thousand triangles (ms, if the frame has room).");
  const columns = DRAWN.flatMap((variant) => METRICS.map((metric) => `${variant}, ${metric}`));
  printHeader("model", ...columns, "full to uniform");
  const shares = studies.map(({ model, outcomes }) => {
    const frames = DRAWN.flatMap((name) => METRICS.map((metric) => outcomes[name].field![metric]));
    const share = outcomes.full.field!.view.triangles / outcomes[BASELINE].field!.view.triangles;
    const cells = frames.map(({ triangles, ms }) =>
      Math.round(triangles / 1000).toLocaleString("en") + (ms ? ` (${ms.toFixed(0)})` : "")
    );
    printRow(model, ...cells, share.toFixed(2));
    return share;
  });
  const all = geometricMean(shares);
  const holds = studies[0].layout !== "paper" || all <= PROMISED.triangles;
  printRow("geometric mean", ...columns.map(() => ""), claim(holds, all.toFixed(2)));
}

function printOrbits(studies: Study[]): void {
  console.log("\nFigure 12. Triangles a patch, least to most, on a circle round one copy.");
  printHeader("model", ...METRICS, "saving");
  const rangeOf = (values: number[], format: (value: number) => string): string =>
    `${format(Math.min(...values))} to ${format(Math.max(...values))}`;
  for (const { model, orbit } of studies) {
    const counts = METRICS.map((metric) =>
      rangeOf(orbit.map((stop) => stop[metric]), (x) => x.toFixed(0))
    );
    printRow(model, ...counts, rangeOf(orbit.map(({ iso, view }) => 1 - view / iso), percent));
  }
}

/** A step's time is the difference between two variants that differ by it alone. */
function printTimes(studies: Study[]): void {
  console.log("\nTable 1. Seconds for `full`'s levels and errors.");
  printHeader("model", "total", "VolUV strips", "C_edge", "refit and sliding", "overlay and Ẽ");
  for (const { model, outcomes } of studies) {
    const { levels, errors } = outcomes.full.seconds;
    const strips = outcomes["voluv --no-refit"].seconds.levels;
    const withEdgeCost = outcomes["full --no-refit"].seconds.levels;
    const times = [levels + errors, strips, withEdgeCost - strips, levels - withEdgeCost, errors];
    printRow(model, ...times.map((seconds) => seconds.toFixed(1)));
  }
}
