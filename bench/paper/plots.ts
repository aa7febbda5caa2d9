/** The paper's figures 4, 6, 10 and 12, as SVG, with a panel for each of some studies. */
import { parse, View } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { METRICS } from "./frames.ts";
import type { Study } from "./study.ts";
import { BOUNDS, relativeErrors } from "./tables.ts";
import { DRAWN, type Variant, VARIANTS } from "./variants.ts";

/** One panel's marks, and how to draw them. */
interface Figure {
  title: string;
  rowsOf(study: Study): object[];
  mark: "line" | "bar";
  encoding: Record<string, object>;
  hasOwnScales?: boolean;
}

const FACTOR = {
  field: "factor",
  type: "quantitative",
  scale: { type: "log", base: 2, nice: false },
};
const series = (field: string): object => ({ field, type: "nominal", sort: null, title: null });
const value = (field: string, title: string): object => ({ field, title, type: "quantitative" });

function fieldFigure(field: "triangles" | "ms", title: string): Figure {
  return {
    title: `The field at 1 px: ${title}`,
    rowsOf: ({ outcomes }) =>
      DRAWN.flatMap((variant) =>
        METRICS.map((metric) => ({ variant, metric, ...outcomes[variant].field![metric] }))
      ),
    mark: "bar",
    encoding: {
      x: { ...series("variant"), axis: { labelAngle: -20 } },
      xOffset: series("metric"),
      y: { ...value(field, field), axis: { format: field === "ms" ? "d" : "~s" } },
      color: series("metric"),
    },
    hasOwnScales: true,
  };
}

const FIGURES: Record<string, Figure> = {
  figure4: {
    title: "How far each bound is above the error",
    rowsOf: ({ factors, fit }) =>
      factors.flatMap((factor, i) =>
        BOUNDS.flatMap((bound) =>
          Object.entries(fit[i][bound]).map(([over, share]) => ({ factor, bound, over, share }))
        )
      ),
    mark: "line",
    encoding: {
      x: FACTOR,
      y: { ...value("share", "of the largest error"), axis: { format: "%" } },
      color: series("bound"),
      strokeDash: series("over"),
    },
  },
  figure6: {
    title: "Mean error, to that of uniform levels with no refit",
    rowsOf: (study) =>
      (Object.keys(VARIANTS) as Variant[]).flatMap((variant) => {
        const [simplifier, flag = "refitted"] = variant.split(" --");
        return relativeErrors(study, variant)
          .map((share, i) => ({ factor: study.factors[i], simplifier, flag, share }));
      }),
    mark: "line",
    encoding: {
      x: FACTOR,
      y: { ...value("share", "relative error"), scale: { type: "log", base: 2, nice: false } },
      color: series("simplifier"),
      strokeDash: { ...series("flag"), sort: "descending" },
    },
  },
  figure10a: fieldFigure("triangles", "triangles"),
  figure10b: fieldFigure("ms", "frame time, where the frame has room"),
  figure12: {
    title: "On a circle over (90°) and under (270°) one copy",
    rowsOf: ({ orbit }) =>
      orbit.flatMap((stop) =>
        METRICS.map((metric) => ({ degrees: stop.degrees, metric, count: stop[metric] }))
      ),
    mark: "line",
    encoding: {
      x: { ...value("degrees", "degrees"), axis: { values: [0, 90, 180, 270] } },
      y: value("count", "triangles a patch"),
      color: series("metric"),
    },
    hasOwnScales: true,
  },
};

/** Each figure's name and picture. `note` says what the studies ran on. */
export async function* plotsOf(studies: Study[], note: string): AsyncGenerator<[string, string]> {
  for (const [name, { title, rowsOf, mark, encoding, hasOwnScales }] of Object.entries(FIGURES)) {
    const values = studies.flatMap((study) =>
      rowsOf(study).map((row) => ({ ...row, model: study.model }))
    );
    const { spec } = compile({
      title: { text: title, subtitle: note },
      data: { values },
      facet: series("model"),
      columns: 4,
      spec: { width: 170, height: 150, mark, encoding },
      resolve: { scale: { y: hasOwnScales ? "independent" : "shared" } },
    } as TopLevelSpec);
    yield [name, await new View(parse(spec), { renderer: "none" }).toSVG()];
  }
}
