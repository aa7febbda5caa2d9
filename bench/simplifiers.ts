/**
 * The simplifiers beside meshoptimizer's, and the FSIMP paper's claims. Exits with 1 if the default
 * misses a target. `deno task simplifiers [MODEL...] [--paper] [--large]`.
 */
import { basename, join } from "node:path";
import { DistanceMeter } from "../bake/compare/mesh_distance.ts";
import type { Mesh } from "../bake/mesh.ts";
import { bareMesh } from "../bake/output/output.ts";
import { writeMesh } from "../bake/output/write_mesh.ts";
import { simplifyChain } from "../bake/simplify/chain.ts";
import { Simplifier } from "../bake/simplify/simplifier.ts";
import { parseFlags, toggle } from "../cli/flags.ts";
import { quantile } from "../viewer/time_frames.ts";
import { costOf } from "./command_cost.ts";
import { geometricMean } from "./compare.ts";
import { simplified, weldedForPeer } from "./lod_chain.ts";
import { loadModel, namedModels, roughTorus } from "./models.ts";
import { claim, printHeader, printRow } from "./table.ts";
import { unitSeconds } from "./unit.ts";

const COUNTS = [10_000, 2_000, 500];
const TARGETS = { hausdorff: 0.8, rms: 0.9, units: 6 };
const LARGE = { from: 7_000_000, to: 10_000, mostBytes: 2 * 2 ** 30 };
const RUNS = 3;

/** What the last of some runs made, and their median time. */
async function timed<T>(work: () => Promise<T>): Promise<[T, number]> {
  const times: number[] = [];
  let made!: T;
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now();
    made = await work();
    times.push((performance.now() - start) / 1000);
  }
  return [made, quantile(times, 0.5)];
}

function times(ratio: number): string {
  return `${ratio.toFixed(2)}x`;
}

function countsFor(mesh: Mesh): number[] {
  return COUNTS.filter((count) => count < mesh.indices.length / 3);
}

async function printRace(models: string[]): Promise<void> {
  printHeader(
    "model",
    "triangles",
    "peer's",
    "Hausdorff",
    "of peer's",
    "RMS",
    "of peer's",
    "units",
  );
  const rows: number[][] = [];
  for (const model of models) {
    const mesh = await loadModel(model), welded = weldedForPeer(mesh);
    const meter = await DistanceMeter.from(welded), unit = await unitSeconds(welded);
    for (const count of countsFor(mesh)) {
      const [[level], seconds] = await timed(() => simplifyChain(mesh, [count]));
      const { positions, indices } = level.mesh, peer = simplified(welded, count);
      const ours = meter.measure({ positions, indices }), theirs = meter.measure(peer);
      const row = [ours.hausdorff / theirs.hausdorff, ours.rms / theirs.rms, seconds / unit];
      rows.push(row);
      printRow(
        basename(model),
        level.triangles,
        peer.indices.length / 3,
        `${(100 * ours.hausdorffShare).toFixed(2)}%`,
        times(row[0]),
        `${(100 * ours.rmsShare).toFixed(3)}%`,
        times(row[1]),
        row[2].toFixed(1),
      );
    }
  }
  const [hausdorff, rms, units] = [0, 1, 2].map((k) => geometricMean(rows.map((row) => row[k])));
  printRow(
    "geometric mean",
    ...["", "", "", claim(hausdorff <= TARGETS.hausdorff, times(hausdorff))],
    ...["", claim(rms <= TARGETS.rms, times(rms)), claim(units <= TARGETS.units, units.toFixed(1))],
  );
}

/** Geometric means over the models and counts, as ratios to QEM's. */
async function printPaper(models: string[]): Promise<void> {
  const names = ["qem", "fsimp1", "fsimp2"] as const, rows = names.map((): number[][] => []);
  for (const model of models) {
    // Without seams, as in the paper.
    const { origin, materials, ...given } = await loadModel(model), shape = weldedForPeer(given);
    const mesh = { ...shape, origin, materials, normals: new Float32Array(shape.positions.length) };
    const meter = await DistanceMeter.from(mesh), vertices = mesh.positions.length / 3;
    for (const count of countsFor(mesh)) {
      for (const [i, name] of names.entries()) {
        const [[level, bytes], seconds] = await timed(async () => {
          const simplifier = await Simplifier.open(mesh, count, { method: { name } });
          return [simplifier.reduce(count), simplifier.bytes] as const;
        });
        const { hausdorff, rms } = meter.measure(level.mesh);
        rows[i].push([seconds, hausdorff, rms, bytes / vertices]);
      }
    }
  }
  const means = rows.map((own) => [0, 1, 2, 3].map((k) => geometricMean(own.map((row) => row[k]))));
  printHeader("method", "time", "Hausdorff", "RMS", "bytes a vertex");
  for (const [i, name] of names.entries()) {
    const ratios = [0, 1, 2].map((k) => times(means[i][k] / means[0][k]));
    printRow(name, ...ratios, Math.round(means[i][3]));
  }
}

async function printLarge(): Promise<void> {
  const folder = await Deno.makeTempDir({ prefix: "tessera-" }), file = join(folder, "torus.ply");
  try {
    await writeMesh(file, bareMesh(roughTorus(LARGE.from)));
    printHeader("from", "to", "seconds", "peak GiB");
    const flags = ["--triangles", `${LARGE.to}`, "--out", join(folder, "small.glb")];
    const { seconds, peakBytes } = await costOf("simplify", file, ...flags);
    const peak = claim(peakBytes <= LARGE.mostBytes, (peakBytes / 2 ** 30).toFixed(2));
    printRow(LARGE.from, LARGE.to, seconds.toFixed(1), peak);
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

const { operands, values } = parseFlags(Deno.args, {
  paper: toggle("FSIMP beside QEM"),
  large: toggle("the memory that 7 million triangles take"),
});
if (values.large) await printLarge();
else await (values.paper ? printPaper : printRace)(namedModels(operands));
