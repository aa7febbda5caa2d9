import assert from "node:assert/strict";
import { join } from "node:path";
import { decode } from "fast-png";
import { storePage } from "../../bake/store_page.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource } from "../../bundle/byte_source.ts";
import { COEFFICIENT_BYTES, encodeCoefficients } from "../../bundle/coefficients.ts";
import { writeBundle } from "../../bundle/container.ts";
import { patchesIn } from "../../bundle/header.ts";
import { bake } from "../../mod.ts";
import { Program } from "../window/xvfb.ts";
import { ringObj, ROOT, SAIL, tessera, Workspace } from "./workspace.ts";

const SMALL = "--size 160x100";
const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

/** The corners of each triangle of a binary PLY with `float` coordinates. */
function trianglesOf(ply: Uint8Array): number[][][] {
  const header = text(ply.subarray(0, 400)).split("end_header\n")[0];
  const [vertices, faces] = [...header.matchAll(/element \w+ (\d+)/g)].map(([, n]) => Number(n));
  const body = new DataView(ply.buffer, header.length + "end_header\n".length);
  assert.equal(body.byteLength, 12 * vertices + 13 * faces);
  return Array.from({ length: faces }, (_, face) =>
    [0, 1, 2].map((corner) => {
      const vertex = body.getInt32(12 * vertices + 13 * face + 1 + 4 * corner, true);
      return [0, 1, 2].map((axis) => body.getFloat32(12 * vertex + 4 * axis, true));
    }));
}

Deno.test("render draws, verifies and dumps a mesh, and --reference agrees with it", async () => {
  using space = new Workspace({ "ring.obj": ringObj() });
  const line = `render ring.obj ${SMALL} --no-cull`;
  const drawn = await space.json(`${line} --out new/a.png --verify --dump-mesh a.ply`);
  assert.ok(drawn.maxErrorPx > 0 && drawn.maxErrorPx <= 1);
  assert.ok(drawn.patches > 0 && drawn.residentBytes > 0 && drawn.fetchedBytes > 0);

  const triangles = trianglesOf(space.read("a.ply"));
  assert.equal(triangles.length, drawn.triangles);
  const edges = triangles.flatMap((t) => t.map((from, i) => [from, t[(i + 1) % 3]]));
  const known = new Set(edges.map(String));
  assert.ok(edges.every((edge) => known.has(String(edge.toReversed()))), "an edge is open");
  const offTube = ([x, y, z]: number[]) => Math.abs(Math.hypot(Math.hypot(x, z) - 1, y) - 0.4);
  assert.ok(triangles.flat().every((point) => offTube(point) < 0.15));

  const { stdout, stderr } = await space.run(`${line} --out b.png --reference --json`);
  assert.equal(stderr, "", "the second run finds the bake cached");
  const reference = JSON.parse(stdout);
  assert.equal(reference.triangles, 2304);
  assert.deepEqual(Object.keys({ ...reference, maxErrorPx: 0 }).sort(), Object.keys(drawn).sort());
  const [a, b] = ["new/a.png", "b.png"].map((name) => decode(space.read(name)));
  assert.deepEqual([a.width, a.height], [160, 100]);
  const rmse = (other: (i: number) => number) =>
    Math.sqrt([...a.data].reduce((sum, x, i) => sum + (x - other(i)) ** 2, 0) / a.data.length);
  assert.ok(rmse((i) => b.data[i]) < rmse((i) => a.data[i % 4]) / 4);
});

Deno.test("bake writes a bundle that info describes, and that render draws", async () => {
  const assets = {
    ring: { source: "ring.obj", bake: { patches: 200 } },
    gone: { source: "no.obj" },
  };
  using space = new Workspace({ "s/ring.obj": ringObj(), "s/a.json": JSON.stringify({ assets }) });
  const { seconds, ...baked } = await space.json(
    "bake s/a.json --asset ring --patches 40 --out a.tess",
  );
  assert.ok(seconds > 0);
  assert.deepEqual([baked.sourceTriangles, baked.patches], [2304, 40]);
  assert.deepEqual(Object.keys(baked.levels[0]), ["factor", "triangles", "meanError", "maxError"]);
  const bytes = space.read("a.tess");
  const { geometry, coefficients, textures } = baked.bytes;
  const headerBytes = 16 + new DataView(bytes.buffer).getUint32(8, true);
  assert.equal(headerBytes + geometry + coefficients + textures, bytes.length);

  space.write("bad.tess", bytes.with(-1, ~bytes.at(-1)!));
  const [info, bad, reference, starved] = await Promise.all([
    space.json("info a.tess"),
    space.run("info bad.tess --json"),
    space.run(`render a.tess ${SMALL} --reference --json`),
    space.run(`render a.tess ${SMALL} --budget 0.001 --verify`),
  ]);
  assert.deepEqual(info, baked);
  assert.deepEqual([bad.code, bad.stdout], [1, ""]);
  assert.match(bad.stderr, /^Cannot read bad.tess: its \w+ page at byte \d+ is damaged.*\n$/);
  assert.equal(JSON.parse(reference.stdout).triangles, baked.levels.at(-1).triangles);
  assert.match(reference.stderr, /a.tess has no source, so its finest level stands in/);
  assert.match(starved.stderr, /^Warning: The coarsest levels always stay/);
  assert.match(starved.stderr, /\nWarning: \d+ of \d+ patches are saturated/);
});

Deno.test("render --verify fails a bundle that claims to have no error, and still reports", async () => {
  using space = new Workspace({ "ring.obj": ringObj() });
  const honest = await bake(space.path("ring.obj"));
  const { header, base } = await Bundle.open(memorySource("ring", honest));
  let end = honest.length - header.pages.reduce((sum, page) => sum + page.storedBytes, 0);
  const pages = header.pages.map((page) => {
    const stored = honest.subarray(end, end += page.storedBytes);
    if (page.kind !== "coefficients") return { page, stored };
    const zeros = patchesIn(page, base).map(() => new Uint8Array(COEFFICIENT_BYTES));
    return storePage({ description: page, bytes: encodeCoefficients(zeros) });
  });
  space.write("liar.tess", writeBundle(header, pages));
  const { code, stdout, stderr } = await space.run(
    `render liar.tess ${SMALL} --no-cull --verify --json`,
  );
  assert.ok(JSON.parse(stdout).maxErrorPx > 1);
  assert.match(stderr, /^liar.tess fails verification: .* above the tolerance of 1 px\n$/);
  assert.equal(code, 1);
});

Deno.test("bench follows the path, and holds a run against its baseline", async () => {
  const [facing, away] = [0, 9].map((z) => ({ position: [0, 0, 8], target: [0, 0, z] }));
  const scene = { assets: { a: { source: "a.obj" } }, camera: away, cameraPath: [facing, facing] };
  using space = new Workspace({ "a.obj": SAIL, "a.json": JSON.stringify(scene) });
  const line = `bench a.json ${SMALL} --frames 3`;
  const still = await space.json(`${line} --still`);
  assert.equal(still.triangles, 0);
  assert.ok(still.frameMs.p95 >= still.frameMs.median && still.frameMs.median >= still.cpuMs);

  space.write("still.json", JSON.stringify(still));
  space.write("other.json", JSON.stringify({ ...still, adapter: "Abacus" }));
  const [moving, other] = await Promise.all(
    ["still", "other"].map((name) => space.run(`${line} --json --baseline ${name}.json`)),
  );
  assert.deepEqual([moving.code, JSON.parse(moving.stdout).triangles], [1, 1]);
  assert.match(moving.stderr, /a.json has regressed from still.json: .*triangles rose from 0 to 1/);
  assert.deepEqual([other.code, other.stdout], [1, ""]);
  assert.match(other.stderr, /^Cannot compare with other.json: it was timed on "Abacus"/);

  const fast = { ...still, adapter: "Abacus", frameMs: { median: 0 } };
  space.write("fast.json", JSON.stringify(fast));
  space.write("lean.json", JSON.stringify({ ...fast, fetchedBytes: 1 }));
  const [same, lean] = await Promise.all(
    ["fast", "lean"].map((it) => space.run(`${line} --still --counts-only --baseline ${it}.json`)),
  );
  assert.deepEqual([same.code, lean.code], [0, 1]);
  assert.match(same.stdout, /median [\d.]+ ms, p95/);
  assert.match(
    lean.stderr,
    /regressed from lean.json: fetchedBytes rose from 1 to \d+, more than 2%\n$/,
  );
});

Deno.test("view writes a picture where it was called with no display, or stays if headless", async () => {
  using space = new Workspace({ "a.obj": SAIL });
  const task = [Deno.execPath(), "task", "--config", join(ROOT, "deno.json")];
  const { code, stdout, stderr } = await space.start([
    ...task,
    ...`view a.obj ${SMALL} --json`.split(" "),
  ]);
  assert.equal(code, 0, stderr);
  assert.match(stderr, /no display .* written to a\.view\.png/);
  assert.doesNotMatch(stderr, /XDG_RUNTIME_DIR/);
  const { ms, ...event } = JSON.parse(stdout);
  assert.ok(ms > 0);
  assert.deepEqual(event, {
    event: "ready",
    file: "a.obj",
    draft: false,
    triangles: 1,
    out: "a.view.png",
  });

  const args = tessera(...`view a.obj ${SMALL} --json --headless --out b.png`.split(" "));
  const env = { TESSERA_CACHE: space.cache };
  const program = new Program(Deno.execPath(), { args, env, cwd: space.folder, stderr: "null" });
  {
    await using _ = program;
    await program.until("ready", () => program.lines[0]);
    assert.deepEqual(space.read("b.png"), space.read("a.view.png"));
    await new Promise((resolve) => setTimeout(resolve, 200));
    assert.equal(program.code, undefined);
  }
  assert.equal(program.code, 0);
});

Deno.test("the commands end a mistake with one line and the right code", async () => {
  using space = new Workspace({
    "a.obj": SAIL,
    "a.ply": "kept",
    "bad.obj": "v 0 0 0\nf 1 2 3\n",
    "two.json": '{ "assets": { "a": { "source": "a.obj" }, "b": { "source": "no.obj" } } }',
  });
  const mistakes: [string, number, string][] = [
    ["rendr a.obj", 2, 'There is no command "rendr"; did you mean "render"?'],
    ["info", 2, "info needs a BUNDLE"],
    ["bench a.obj --counts-only", 2, "--counts-only needs --baseline F.json"],
    ["render a.obj", 2, "render needs --out F.png, or one of --verify, --dump-mesh and --json"],
    ["render a.obj --out a.jpg", 2, "--out writes a .png file, so it cannot be called a.jpg"],
    ["render a.ply --dump-mesh ./a.ply", 2, "--dump-mesh would overwrite the input a.ply"],
    ["bake two.json --out a.tess", 2, "two.json has several assets, so it needs --asset: a, b"],
    [
      "bake a.obj --out a.tess --seed 2",
      2,
      "--seed has no effect on a mesh without --displacement",
    ],
    [
      "bake a.obj --out cache/",
      1,
      "Cannot write cache/: it is a folder, and a file name is needed",
    ],
    ["render two.json --json", 1, "Cannot read no.obj: there is no such file"],
  ];
  await Promise.all(mistakes.map(async ([line, code, message]) => {
    assert.deepEqual(await space.run(line), { code, stdout: "", stderr: `${message}\n` });
  }));
  assert.equal(text(space.read("a.ply")), "kept");

  const { code, stdout, stderr } = await space.run("view bad.obj --json");
  const message = stderr.trim().split("\n").at(-1)!;
  assert.match(message, /^Cannot read bad.obj: line 2 /);
  assert.deepEqual([code, JSON.parse(stdout)], [1, { event: "error", file: "bad.obj", message }]);
});

Deno.test("render does not write its picture over a model's texture", async () => {
  using space = new Workspace({
    "a.obj": `mtllib a.mtl\nusemtl a\nvt 0 0\n${SAIL.replace("1 2 3", "1/1 2/1 3/1")}`,
    "a.mtl": "newmtl a\nmap_Kd a.png\n",
    "a.png": "kept",
  });
  const { code, stderr } = await space.run("render a.obj --out a.png");
  assert.match(stderr, /--out would overwrite the input a.png\n$/);
  assert.deepEqual([code, text(space.read("a.png"))], [2, "kept"]);
});

Deno.test("--help lists every flag that the documentation does", async () => {
  using space = new Workspace();
  const helps = await Promise.all(
    ["view", "render", "bench", "bake", "info"].map((name) => space.run(`${name} --help`)),
  );
  assert.ok(helps.every(({ code, stderr }) => code === 0 && stderr === ""));
  const flagsIn = (text: string, line: RegExp) =>
    new Set([...text.matchAll(line)].map((m) => m[1]));
  assert.deepEqual(
    flagsIn(helps.map(({ stdout }) => stdout).join("\n"), /^ {2}(--[\w-]+)/gm),
    flagsIn(Deno.readTextFileSync(join(ROOT, "docs/commands.md")), /^\| `(--[\w-]+)/gm),
  );
});
