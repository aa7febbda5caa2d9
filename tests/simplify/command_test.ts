import assert from "node:assert/strict";
import { meshDistance } from "../../bake/compare/mesh_distance.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { obj } from "../awkward/exporters.ts";
import { SAIL, Workspace } from "../cli/workspace.ts";
import { assertValidGlb } from "../output/validate.ts";
import { rock } from "../shapes.ts";

const ROCK = Object.values(obj(rock(10)))[0];

Deno.test("simplify writes a chain of valid GLBs, and says which count it could not reach", async () => {
  using space = new Workspace({ "rock.obj": ROCK });
  const { stdout, stderr } = await space.run(
    "simplify rock.obj --triangles 100,2,400 --out r.glb --json",
  );
  const { triangles, seconds, levels } = JSON.parse(stdout);
  assert(triangles === 400 && seconds > 0);
  assert.deepEqual(levels, [
    { file: "r_400.glb", triangles: 400, reached: true },
    { file: "r_100.glb", triangles: 100, reached: true },
    { file: "r_2.glb", triangles: 4, reached: false },
  ]);
  assert.match(stderr, /r_2\.glb has 4 triangles, not 2: a closed surface/);
  for (const { file } of levels) await assertValidGlb(Deno.readFileSync(space.path(file)));
});

Deno.test("simplify stops at a ratio, or at an error that is a share of the diagonal", async () => {
  using space = new Workspace({ "rock.obj": ROCK });
  const load = (name) => loadMesh({ source: space.path(name) }), source = await load("rock.obj");
  await space.json("simplify rock.obj --ratio 0.25 --method fsimp2 --out a.obj");
  assert.equal((await load("a.obj")).indices.length, source.indices.length / 4);
  const { error } = await space.json("simplify rock.obj --error 1% --out b.ply");
  const { hausdorff, hausdorffShare } = await meshDistance(source, await load("b.ply"));
  assert(hausdorff <= error && hausdorffShare <= 0.01 && hausdorffShare > 0.006);
});

Deno.test("simplify names what is wrong with its input, and writes nothing", async () => {
  using space = new Workspace({ "sail.obj": SAIL, "a_1.obj": SAIL });
  const cases: [string, RegExp][] = [
    ["sail.obj --ratio 0.5 --triangles 9 --out a.obj", /needs one of --triangles/],
    ["sail.obj --triangles 9,,3 --out a.obj", /--triangles must be a whole number/],
    ["a_1.obj --triangles 1,2 --out a.obj", /would overwrite the input .*a_1\.obj/],
  ];
  for (const [line, message] of cases) {
    const { code, stderr } = await space.run(`simplify ${line}`);
    assert.equal(code, 2, stderr);
    assert.match(stderr, message);
  }
  assert.equal([...Deno.readDirSync(space.path("."))].filter(({ isFile }) => isFile).length, 2);
});
