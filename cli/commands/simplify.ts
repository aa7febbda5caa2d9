import { extname } from "node:path";
import { Frame } from "../../bake/kernel/frame.ts";
import type { Mesh } from "../../bake/mesh.ts";
import { MESH_EXTENSIONS } from "../../bake/output/write_mesh.ts";
import { simplifyChain, whyNoFewer } from "../../bake/simplify/chain.ts";
import { shareBudget } from "../../bake/simplify/share_budget.ts";
import type { Level } from "../../bake/simplify/simplifier.ts";
import { simplifyWithin } from "../../bake/simplify/within_error.ts";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import type { Command } from "../command.ts";
import { Files, saveMesh } from "../files.ts";
import { choice, number, numbers, POSITIVE, text, toggle, upTo } from "../flags.ts";
import type { Range, ValueFlag, Values } from "../flags.ts";
import { count } from "../format.ts";
import {
  checkChoice,
  METHODS,
  type Prepared,
  preparer,
  readSubjects,
} from "../simplify_subjects.ts";
import { failingAs } from "../source_mesh.ts";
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
  method: choice(METHODS, "default: fit"),
  scene: text("SCENE", "for vmi, entropy and masking: its occluders, viewpoints and light"),
  asset: text("NAME", "which of the scene's assets MESH stands for"),
  "lock-border": toggle("keep every vertex of a border, so that tiles still meet"),
  json: toggle("print the figures as one JSON object"),
};

/** A mesh to write, and what the report says of it. */
interface Made {
  file: string;
  mesh: Mesh;
  /** If there are several. */
  asset?: string;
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

vmi and entropy spend triangles on what cameras see, and masking where no pattern hides errors.

MESH is a mesh (.glb .gltf .obj .ply .stl), a heightmap or a generator's name. For those three
methods it may be a scene, with --asset NAME. With masking, --asset a,b then shares the triangles
between several assets, and writes F_a.glb and F_b.glb.`,
  flags,

  async run(location, values) {
    const { out } = values, name = withoutPassword(location);
    if (!out) throw new UsageError("simplify needs --out F");
    if ([values.triangles, values.ratio, values.error].filter(Boolean).length !== 1) {
      throw new UsageError("simplify needs one of --triangles N, --ratio R and --error E");
    }
    const chosen = { method: values.method ?? "fit", scene: values.scene, asset: values.asset };
    checkChoice(location, chosen);
    const files = new Files();
    await files.willWrite("--out", out, MESH_EXTENSIONS);
    const subjects = await readSubjects(location, chosen, files), { assets } = subjects;
    const total = trianglesOf(assets.map((asset) => subjects.surroundings.meshes.get(asset)!));
    const targets = targetsOf(values, out, total);
    for (const file of values.error ? [out] : targets.values()) {
      for (const own of filesOf(file, assets)) {
        if (own !== out) await files.willWrite("--out", own, MESH_EXTENSIONS);
      }
    }
    await files.checkApart();

    const prepare = await preparer(chosen.method, subjects), start = performance.now();
    const prepared = await prepare(), locksBorder = values["lock-border"];
    const made = await failingAs(
      `Cannot simplify ${name}`,
      values.error
        ? toError(prepared, values.error, out, locksBorder)
        : toCounts(prepared, targets, locksBorder),
    );
    const seconds = (performance.now() - start) / 1000;
    for (const { file, mesh } of made.flat()) await saveMesh(files, file, mesh);
    reportOn(made, seconds, values.json);
  },
};

/** Each count that was asked for, the largest first, and its file. */
function targetsOf(values: Values<typeof flags>, out: string, total: number): Map<number, string> {
  const asked = values.triangles ??
    values.ratio?.map((ratio) => Math.max(Math.round(ratio * total), 1)) ?? [];
  return new Map(
    asked.toSorted((a, b) => b - a).map((n) => [n, asked.length > 1 ? suffixed(out, `${n}`) : out]),
  );
}

/** One for each asset. A name may hold anything, and must not lead out of the folder. */
function filesOf(file: string, assets: string[]): string[] {
  if (assets.length === 1) return [file];
  return assets.map((asset) => suffixed(file, asset.replace(/[^\p{L}\p{N}.-]/gu, "_")));
}

function suffixed(file: string, suffix: string): string {
  const extension = extname(file);
  return `${file.slice(0, -extension.length)}_${suffix}${extension}`;
}

function trianglesOf(meshes: Mesh[]): number {
  return meshes.reduce((sum, { indices }) => sum + indices.length / 3, 0);
}

/** The subjects as they are, each under its name for `file`. */
function unchanged(subjects: Prepared[], file: string): Made[] {
  const files = filesOf(file, subjects.map(({ asset }) => asset)), isLone = subjects.length === 1;
  return subjects.map(({ asset, mesh }, i) => ({ file: files[i], mesh, ...!isLone && { asset } }));
}

/** For each target, a mesh of each subject. */
async function toCounts(
  subjects: Prepared[],
  targets: Map<number, string>,
  locksBorder?: boolean,
): Promise<Made[][]> {
  const total = trianglesOf(subjects.map(({ mesh }) => mesh));
  const counts = [...targets.keys()].filter((n) => n < total);
  const all = counts.length > 0 ? await levelsOf(subjects, counts, locksBorder) : [];
  return [...targets].map(([asked, file]) => {
    const levels = all[counts.indexOf(asked)], made = unchanged(subjects, file);
    if (!levels) return made;
    const isReached = trianglesOf(levels.map(({ mesh }) => mesh)) <= asked;
    const miss = levels.length > 1 ? `and all have over ${count(asked)}` : `not ${count(asked)}`;
    return levels.map((level, i) => ({
      ...made[i],
      mesh: level.mesh,
      reason: isReached ? undefined : `${miss}: ${whyNoFewer(level, { locksBorder })}`,
    }));
  });
}

async function levelsOf(
  subjects: Prepared[],
  counts: number[],
  locksBorder?: boolean,
): Promise<Level[][]> {
  if (subjects.length > 1) return await shareBudget(subjects, counts, locksBorder);
  const [{ mesh, method }] = subjects;
  return (await simplifyChain(mesh, counts, { method, locksBorder })).map((level) => [level]);
}

/** Each subject on its own. */
async function toError(
  subjects: Prepared[],
  { amount, isPercent }: NonNullable<Values<typeof flags>["error"]>,
  file: string,
  locksBorder?: boolean,
): Promise<Made[][]> {
  const made = await Array.fromAsync(unchanged(subjects, file), async (source, i) => {
    const { mesh, method } = subjects[i];
    const limit = isPercent ? amount / 100 * new Frame(mesh).diagonal : amount;
    const level = await simplifyWithin(mesh, limit, { method, locksBorder });
    if (level) return { ...source, mesh: level.mesh, error: level.error };
    const reason = `as many as before: no level with fewer was within ${+limit.toPrecision(3)}`;
    return { ...source, error: 0, reason };
  });
  return [made];
}

function reportOn(made: Made[][], seconds: number, json: true | undefined): void {
  const levels = made.flat().map(({ file, asset, mesh, reason, error }) => {
    const triangles = mesh.indices.length / 3;
    if (reason) warn(`${file} has ${count(triangles)} triangles, ${reason}.`);
    return { file, asset, triangles, reached: !reason, error };
  });
  const lines = levels.map(({ file, triangles, error }) =>
    `Wrote ${file}: ${count(triangles)} triangles` +
    (error === undefined ? "" : `, within ${+error.toPrecision(3)} of the source`)
  );
  const triangles = trianglesOf(made[0].map(({ mesh }) => mesh));
  const errors = made[0].flatMap(({ error }) => error ?? []);
  report(
    json,
    { triangles, error: errors.length > 0 ? Math.max(...errors) : undefined, seconds, levels },
    `${lines.join("\n")} (${seconds.toFixed(1)} s)`,
  );
}
