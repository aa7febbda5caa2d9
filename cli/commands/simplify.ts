import { extname } from "node:path";
import { Frame } from "../../bake/kernel/frame.ts";
import type { Mesh } from "../../bake/mesh.ts";
import { MESH_EXTENSIONS } from "../../bake/output/write_mesh.ts";
import { simplifyChain, whyNoFewer } from "../../bake/simplify/chain.ts";
import type { SimplifyOptions } from "../../bake/simplify/simplifier.ts";
import { simplifyWithin } from "../../bake/simplify/within_error.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import type { Command } from "../command.ts";
import { Files, saveMesh } from "../files.ts";
import { choice, number, numbers, POSITIVE, text, toggle, upTo } from "../flags.ts";
import type { Range, ValueFlag, Values } from "../flags.ts";
import { count } from "../format.ts";
import { failingAs, readSourceMesh } from "../source_mesh.ts";
import { report, warn } from "../terminal.ts";
import { UsageError } from "../usage_error.ts";

const SHARE: Range = { expected: "a number above 0 and at most 1", has: (x) => x > 0 && x <= 1 };

/** A length in the model's units, or with a percent sign, a share of its diagonal. */
const distance: ValueFlag<{ amount: number; isPercent: boolean }> = {
  help: "the greatest distance from MESH: in its units, or as 0.1% of its diagonal",
  placeholder: "E",
  expected: "a number above 0, or a percentage such as 0.1%",
  parse(given) {
    const amount = number("E", POSITIVE, "").parse(given.replace(/%$/, ""));
    return amount === undefined ? undefined : { amount, isPercent: given.endsWith("%") };
  },
};

const flags = {
  out: text("F", "the mesh to write: .glb, .obj or .ply. Required"),
  triangles: numbers("N", upTo(2 ** 30), "at most this many; several, as 8000,2000, make a chain"),
  ratio: numbers("R", SHARE, "this share of the triangles, or several"),
  error: distance,
  method: choice(["fit", "qem", "fsimp1", "fsimp2"], "default: fit"),
  "lock-border": toggle("keep every vertex of a border, so that tiles still meet"),
  json: toggle("print the figures as one JSON object"),
};

/** A mesh to write, and what the report says of it. */
interface Made {
  file: string;
  mesh: Mesh;
  /** Why it has more triangles than were asked for. */
  reason?: string;
  error?: number;
}

/** Makes a plain mesh with fewer triangles. */
export const command: Command<typeof flags> = {
  operand: "MESH",
  about: `\
Writes a mesh with fewer triangles, for any engine. Borders, uvs, normals, colours and materials are
carried over. Give one of --triangles, --ratio and --error. A chain's files are named after --out
and their counts: a_8000.glb, a_2000.glb.

MESH is a mesh (.glb .gltf .obj .ply .stl), a heightmap or a generator's name.`,
  flags,

  async run(location, values) {
    const { out } = values, name = withoutPassword(location);
    if (!out) throw new UsageError("simplify needs --out F");
    if ([values.triangles, values.ratio, values.error].filter(Boolean).length !== 1) {
      throw new UsageError("simplify needs one of --triangles N, --ratio R and --error E");
    }
    const files = new Files();
    await files.willWrite("--out", out, MESH_EXTENSIONS);
    const mesh = await readSourceMesh("simplify", location, files);
    const options: SimplifyOptions = {
      method: { name: values.method ?? "fit" },
      locksBorder: values["lock-border"],
    };
    const targets = targetsOf(values, out, mesh.indices.length / 3);
    for (const file of targets.values()) {
      if (!files.isOutput(file)) await files.willWrite("--out", file, MESH_EXTENSIONS);
    }
    await files.checkApart();

    const start = performance.now();
    const made = await failingAs(
      `Cannot simplify ${name}`,
      values.error ? toError(mesh, values.error, out, options) : toCounts(mesh, targets, options),
    );
    const seconds = (performance.now() - start) / 1000;
    for (const { file, mesh } of made) await saveMesh(files, file, mesh);
    reportOn(made, seconds, values.json);
  },
};

/** Each count that was asked for, the largest first, and its file. */
function targetsOf(values: Values<typeof flags>, out: string, total: number): Map<number, string> {
  const asked = values.triangles ??
    values.ratio?.map((ratio) => Math.max(Math.round(ratio * total), 1)) ?? [];
  const extension = extname(out), stem = out.slice(0, -extension.length);
  return new Map(
    asked.toSorted((a, b) => b - a)
      .map((n) => [n, asked.length > 1 ? `${stem}_${n}${extension}` : out]),
  );
}

async function toCounts(
  mesh: Mesh,
  targets: Map<number, string>,
  options: SimplifyOptions,
): Promise<Made[]> {
  const counts = [...targets.keys()].filter((n) => n < mesh.indices.length / 3);
  const levels = counts.length > 0 ? await simplifyChain(mesh, counts, options) : [];
  return [...targets].map(([asked, file]) => {
    const level = levels[counts.indexOf(asked)];
    if (!level) return { file, mesh };
    if (level.triangles <= asked) return { file, mesh: level.mesh };
    return { file, mesh: level.mesh, reason: `not ${count(asked)}: ${whyNoFewer(level, options)}` };
  });
}

async function toError(
  mesh: Mesh,
  { amount, isPercent }: NonNullable<Values<typeof flags>["error"]>,
  file: string,
  options: SimplifyOptions,
): Promise<Made[]> {
  const limit = isPercent ? amount / 100 * new Frame(mesh).diagonal : amount;
  const level = await simplifyWithin(mesh, limit, options);
  if (level) return [{ file, mesh: level.mesh, error: level.error }];
  const reason = `as many as before: no level with fewer was within ${+limit.toPrecision(3)}`;
  return [{ file, mesh, error: 0, reason }];
}

function reportOn(made: Made[], seconds: number, json: true | undefined): void {
  const levels = made.map(({ file, mesh, reason, error }) => {
    const triangles = mesh.indices.length / 3;
    if (reason) warn(`${file} has ${count(triangles)} triangles, ${reason}.`);
    return { file, triangles, reached: !reason, error };
  });
  const lines = levels.map(({ file, triangles, error }) =>
    `Wrote ${file}: ${count(triangles)} triangles` +
    (error === undefined ? "" : `, within ${+error.toPrecision(3)} of the source`)
  );
  const { triangles, error } = levels[0];
  report(
    json,
    { triangles, error, seconds, levels },
    `${lines.join("\n")} (${seconds.toFixed(1)} s)`,
  );
}
