import { InputError } from "../../bundle/input_error.ts";
import { summarize, timeFrames, type Timings } from "../../viewer/time_frames.ts";
import {
  ALLOWED_RISE,
  checkAdapter,
  differences,
  gains,
  readBaseline,
  regressions,
} from "../baseline.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import type { Command } from "../command.ts";
import { DRAW_FLAGS, SCENE_HELP } from "../draw_flags.ts";
import { Files } from "../files.ts";
import { number, text, toggle, upTo } from "../flags.ts";
import { count, size as sizeOf } from "../format.ts";
import { warnOfShortfall } from "../shortfall.ts";
import { Stage } from "../stage.ts";
import { report, say, showProgress, warn } from "../terminal.ts";
import { UsageError } from "../usage_error.ts";

const DEFAULT_FRAMES = 60;
const MAX_FRAMES = 1_000_000;

const percent = (share: number): string => `${Math.round(100 * share)}%`;

const flags = {
  frames: number("N", upTo(MAX_FRAMES), `how many frames to time. Default: ${DEFAULT_FRAMES}`),
  still: toggle("stay at the scene's camera"),
  baseline: text("F.json", "compare with the --json output of an earlier run on this adapter"),
  "counts-only": toggle("with --baseline: compare triangles and bytes alone, from any adapter"),
  json: toggle("print the figures as one JSON object"),
  ...DRAW_FLAGS,
};

/** Times frames without a window. */
export const command: Command<typeof flags> = {
  operand: "SCENE",
  about: `\
Times frames along the scene's cameraPath, or from its camera if it has no path. With
--baseline it exits with 1 if the median frame is over ${percent(ALLOWED_RISE.frameMs)} slower, \
or has over ${percent(ALLOWED_RISE.counts)} more triangles,
or if the run holds or reads that much more in bytes.

${SCENE_HELP}`,
  flags,

  async run(location, values) {
    const { frames = DEFAULT_FRAMES, baseline: baselinePath = "" } = values;
    const countsOnly = values["counts-only"];
    if (countsOnly && !baselinePath) throw new UsageError("--counts-only needs --baseline F.json");
    const files = new Files();
    const baseline = baselinePath && await readBaseline(baselinePath, files);
    using stage = await Stage.open(location, values, files, ({ adapter }) => {
      if (baseline && !countsOnly) checkAdapter(baselinePath, baseline, adapter);
    });
    const { gpu: { adapter, software }, guard, target, showing, options } = stage;
    if (software) say(`${adapter} is a software adapter: these times are not a GPU's.`);

    const flown = values.still ? undefined : showing.scene.cameraPath;
    const onProgress = (step: string, fraction: number): void => {
      // Times without some pages are of no use, and a dead server would be waited for at every
      // view.
      if (showing.failure) throw showing.failure;
      showProgress("Timing", step, fraction);
    };
    const timings = summarize(
      await guard.run(() =>
        showing.run((renderer) => {
          const path = flown ?? [renderer.defaultCamera(target.width / target.height)];
          return timeFrames(renderer, target, { path, frames, options, onProgress });
        })
      ),
    );
    if (!stage.showing.failure) warnOfShortfall(timings, values.budget);

    const { freeze: _, ...drawing } = options;
    const size = `${target.width}x${target.height}`;
    const settings = { frames, still: !flown, size, ...drawing, budgetMiB: values.budget };
    const result = { ...timings, adapter, software, settings };
    const heading = `${count(frames)} ${
      flown ? "moving" : "still"
    } frames at ${size} on ${adapter}`;
    report(values.json, result, `${heading}\n${describe(timings)}`);
    if (!baseline) return;

    const unlike = differences(baseline, result).join(", ");
    if (unlike) warn(`${baselinePath} was not run in the same way: ${unlike}.`);
    const worse = regressions(baseline, result, countsOnly).join("; ");
    if (worse) {
      throw new InputError(
        `${withoutPassword(location)} has regressed from ${baselinePath}: ${worse}`,
      );
    }
    say(`No regression from ${baselinePath}.`);
    const better = gains(baseline, result).join("; ");
    if (better) say(`Renew it to keep what was gained: ${better}.`);
  },
};

function describe(timings: Timings): string {
  const { frameMs, cpuMs, gpuMs, triangles, residentBytes, fetchedBytes } = timings;
  const ms = (value: number): string => `${value.toFixed(2)} ms`;
  const gpu = gpuMs
    ? `select ${ms(gpuMs.select)}, draw ${ms(gpuMs.draw)}`
    : "no timestamps, so a frame's time includes the wait for it";
  return [
    `frame      median ${ms(frameMs.median)}, p95 ${ms(frameMs.p95)}`,
    `CPU        ${ms(cpuMs)}`,
    `GPU        ${gpu}`,
    `triangles  ${count(triangles)}`,
    `memory     ${sizeOf(residentBytes)} resident at the most, ${sizeOf(fetchedBytes)} read`,
  ].join("\n");
}
