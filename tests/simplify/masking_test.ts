import assert from "node:assert/strict";
import { join } from "node:path";
import type { Mesh } from "../../bake/mesh.ts";
import { shareBudget, type Sharer } from "../../bake/simplify/share_budget.ts";
import { checkChoice, type Choice } from "../../cli/simplify_subjects.ts";
import { obj } from "../awkward/exporters.ts";
import { ROOT, Workspace } from "../cli/workspace.ts";
import { assertValidGlb } from "../output/validate.ts";
import { cube, meshOf, moved, rock } from "../shapes.ts";

const ROCK = meshOf(rock(10));
const sharer = (mesh: Mesh, scale = 1, weight = 1): Sharer => {
  const weights = new Float32Array(mesh.positions.length / 3).fill(weight);
  return { mesh, scale, method: { name: "qem", weights } };
};
const sharesOf = async (sharers: Sharer[], ...budgets: number[]): Promise<number[][]> =>
  (await shareBudget(sharers, budgets)).map((levels) => levels.map(({ triangles }) => triangles));

Deno.test("shareBudget splits by error in the world, whatever each mesh's units", async () => {
  const inMillimetres = meshOf(moved(rock(10), (point) => point.map((x) => 1000 * x + 5000)));
  for (const [a, b] of await sharesOf([sharer(ROCK), sharer(inMillimetres, 0.001)], 800, 200)) {
    assert([800, 200].includes(a + b) && Math.abs(a - b) <= 4, `${a} and ${b}`);
  }
  const [[small, large]] = await sharesOf([sharer(ROCK), sharer(ROCK, 2)], 600);
  assert(large > 2 * small);
  assert.deepEqual(await sharesOf([sharer(ROCK, 1, 1 / 16), sharer(ROCK)], 600), [[small, large]]);
});

Deno.test("shareBudget ends where collapses are free, and where none is left", async () => {
  const box = meshOf(cube(4));
  assert.deepEqual(await sharesOf([sharer(box), sharer(box)], 24, 2), [[12, 12], [4, 4]]);
  const [[a, b]] = await sharesOf([sharer(box, 1, 0), sharer(box, 1, 0)], 100);
  assert.equal(a + b, 100);
});

Deno.test("simplify by masking gives a patterned asset less of the budget than a plain one", async () => {
  const source = (name: string) => ({ source: join(ROOT, `scenes/samples/${name}.glb`) });
  using space = new Workspace({
    "pair.json": JSON.stringify({
      assets: { "plain": source("plain"), "../busy": source("patterned") },
      instances: [{ asset: "plain" }, { asset: "../busy", position: [1.04, 0, 0] }],
      viewpoints: [{ position: [0.52, 1.1, 7], target: [0.52, 0.47, 0] }],
    }),
  });
  const { triangles, levels: [plain, busy] } = await space.json(
    "simplify pair.json --asset plain,../busy --method masking --triangles 3000 --out p.glb",
  );
  assert.deepEqual([plain.file, busy.file, busy.asset], [
    "p_plain.glb",
    "p_.._busy.glb",
    "../busy",
  ]);
  assert(triangles === 3000 && plain.triangles + busy.triangles === 3000);
  assert(busy.triangles < 0.85 * plain.triangles, `${busy.triangles} and ${plain.triangles}`);
  await assertValidGlb(space.read(busy.file));
});

Deno.test("simplify by masking warns of a mesh that no camera sees", async () => {
  using space = new Workspace({
    "rock.obj": Object.values(obj(rock(4)))[0],
    "away.json": JSON.stringify({
      assets: { rock: { source: "rock.obj" } },
      viewpoints: [{ position: [0, 0, 6], target: [0, 0, 9] }],
    }),
  });
  const { stdout, stderr } = await space.run(
    "simplify rock.obj --scene away.json --asset rock --method masking --ratio 0.5 --out a.obj",
  );
  assert.match(stderr, /No camera sees any of rock/);
  assert.match(stdout, /96 triangles/);
});

Deno.test("checkChoice refuses a scene, or several assets, where they would do nothing", () => {
  const scene = "s.json",
    cases: [string, Choice, RegExp][] = [
      ["a.glb", { method: "fit", scene, asset: "a" }, /fit cannot use a scene/],
      ["a.glb", { method: "vmi", scene }, /need each other/],
      ["a.glb", { method: "vmi", asset: "a" }, /need each other/],
      ["a.glb", { method: "masking", scene, asset: "a,b" }, /give s\.json in its place/],
      [scene, { method: "masking" }, /needs --asset/],
      [scene, { method: "masking", scene, asset: "a" }, /--scene cannot be given/],
      [scene, { method: "vmi", asset: "a,b" }, /Only --method masking/],
      [scene, { method: "masking", asset: "a,a" }, /twice/],
    ];
  for (const [location, choice, message] of cases) {
    assert.throws(() => checkChoice(location, choice), message);
  }
});
