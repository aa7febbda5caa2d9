import assert from "node:assert/strict";
import { differences, gains, regressions } from "../../cli/baseline.ts";
import { parseFlags } from "../../cli/flags.ts";
import { DRAW_FLAGS } from "../../cli/draw_flags.ts";

const parse = (line: string) => parseFlags(line.split(" "), DRAW_FLAGS, ["serve"]);

Deno.test("parseFlags reads values in either spelling, negative ones too", () => {
  assert.deepEqual(parse("--size=64x32 a.obj --no-cull --height -2.5 --tolerance .5 -- --b"), {
    operands: ["a.obj", "--b"],
    values: { size: [64, 32], "no-cull": true, height: -2.5, tolerance: 0.5 },
  });
});

Deno.test("parseFlags refuses what it cannot read, and says what would do", () => {
  const refusals = {
    "--tolerence 1": 'There is no flag --tolerence; did you mean "--tolerance"?',
    "-size 1x1": 'There is no flag -size; did you mean "--size"?',
    "--no-cull=no": "--no-cull takes no value",
    "--size": "--size needs a value: WxH",
    "--budget --no-cull": "--budget needs a value: MIB",
    "--size 64x0": '--size must be WxH, each a whole number from 1 to 65536, not "64x0"',
    "--tolerance -1": '--tolerance must be a number above 0, not "-1"',
    "--tolerance 1px": '--tolerance must be a number above 0, not "1px"',
    "--budget 1e999": '--budget must be a number above 0, not "1e999"',
    "--threads 0x2": '--threads must be a whole number from 1 to 1024, not "0x2"',
    "--seed=": '--seed must be a whole number, not ""',
    "--metric best": '--metric must be view, iso, hausdorff or edge, not "best"',
    "--simplifier best": '--simplifier must be uniform, slide, qem, ltm, voluv or full, not "best"',
  };
  for (const [line, message] of Object.entries(refusals)) {
    assert.throws(() => parse(line), { name: "UsageError", message });
  }
});

Deno.test("regressions allows 15% in time and 2% in triangles", () => {
  const run = (median: number, triangles: number) => ({
    adapter: "a",
    frameMs: { median },
    triangles,
  });
  assert.deepEqual(regressions(run(10, 1000), run(11.4, 1019)), []);
  assert.deepEqual(regressions(run(10, 1000), run(11.6, 1021)), [
    "the median frameMs rose from 10 to 11.6, more than 15%",
    "triangles rose from 1000 to 1021, more than 2%",
  ]);
  const [before, now] = ["view", "iso"].map((metric) => ({
    ...run(1, 1),
    settings: { frames: 2, metric },
  }));
  assert.deepEqual(differences(before, now), ["metric was view and is iso"]);
});

Deno.test("regressions gates bytes, and leaves out times and streamed bytes where it must", () => {
  const counts = { triangles: 100, residentBytes: 1000, fetchedBytes: 500 };
  const before = { adapter: "a", frameMs: { median: 1 }, ...counts };
  const now = { ...before, frameMs: { median: 9 }, residentBytes: 1021, fetchedBytes: 511 };
  const resident = "residentBytes rose from 1000 to 1021, more than 2%";
  const fetched = "fetchedBytes rose from 500 to 511, more than 2%";
  assert.deepEqual(regressions(before, now).slice(1), [resident, fetched]);
  assert.deepEqual(regressions(before, now, true), [resident, fetched]);
  assert.deepEqual(regressions(before, { ...now, settings: { budgetMiB: 8 } }, true), [resident]);
  assert.deepEqual(gains(before, { ...before, triangles: 97, fetchedBytes: 495 }), [
    "triangles fell from 100 to 97",
  ]);
});
