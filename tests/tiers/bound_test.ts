import assert from "node:assert/strict";
import { DistanceMeter } from "../../bake/compare/mesh_distance.ts";
import type { Mesh } from "../../bake/mesh.ts";
import type { TierPage } from "../../bake/tiers/bake_tiers.ts";
import type { Workpiece } from "../../bake/workpiece.ts";
import { normalSums } from "../../bundle/level.ts";
import { unpackTier } from "../../bundle/unpack.ts";
import { baked, revised, stroked } from "../revise/edits.ts";
import * as shapes from "../shapes.ts";

const { joined, meshOf, moved, rock, sheet, spoiled, terrain, torus, unmatchedEdges } = shapes;

function tiersOf({ pages, header: { grid } }: Workpiece) {
  return pages.filter((stored): stored is TierPage => stored.page.kind === "tier").map((stored) => {
    const { positions, indices } = unpackTier(stored);
    const inUnits = Float32Array.from(positions, (x) => x * grid.step);
    return { ...stored.page, positions: inUnits, indices, origin: grid.origin };
  });
}

/** Each tier's error over the farthest that a vertex of it, or of the mesh, lies from the other. */
async function slacksOf(workpiece: Workpiece, mesh: Mesh): Promise<number[]> {
  const toMesh = await DistanceMeter.from(mesh), slacks = [];
  for (const tier of tiersOf(workpiece)) {
    const toTier = await DistanceMeter.from(tier);
    const offsets = [...toMesh.vertexOffsets(tier), ...toTier.vertexOffsets(mesh)];
    let farthest = 0;
    for (let i = 0; i < offsets.length; i += 3) {
      farthest = Math.max(farthest, Math.hypot(...offsets.slice(i, i + 3)));
    }
    slacks.push(tier.error / farthest);
  }
  return slacks;
}

const speck = moved(rock(2), ([x, y, z]) => [x / 50 + 2, y / 50, z / 50]);
const MESHES = {
  "a rock": meshOf(rock(14)),
  "a ring and a speck far from it": meshOf(joined(torus(30, 12), speck)),
  "a sheet with holes": meshOf(spoiled(sheet(20), 0.05, () => [])),
  "a terrain in survey coordinates": { ...terrain(25), origin: [500_000.25, 1200.5, -5_400_000] },
} satisfies Record<string, Mesh>;

for (const [name, mesh] of Object.entries(MESHES)) {
  Deno.test(`bakeTiers bounds the distance of each tier from ${name}`, async () => {
    const slacks = await slacksOf(await baked(mesh), mesh);
    assert.ok(slacks.length > 0 && slacks.every((slack) => slack >= 1), `${slacks}`);
  });
}

Deno.test("bakeTiers leaves a closed model closed, with a tight bound", async () => {
  const mesh = MESHES["a rock"], options = { quality: "standard", simplifier: "uniform" } as const;
  const fine = await baked(mesh, options);
  for (const { positions, indices } of tiersOf(fine)) {
    assert.deepEqual(unmatchedEdges(positions, indices), []);
  }
  const slacks = await slacksOf(fine, mesh);
  assert.ok(slacks.every((slack) => slack >= 1) && slacks.at(-1)! < 1.25, `${slacks}`);
});

Deno.test("revise keeps the tiers' bound through strokes", async () => {
  let mesh = MESHES["a rock"], workpiece = await baked(mesh, { patches: 100 });
  for (const vertex of [40, 40]) {
    mesh = stroked(mesh, vertex, 0.2, [...mesh.normals.subarray(120, 123)].map((x) => x / 6));
    workpiece = (await revised(workpiece, mesh)).after;
    assert.ok((await slacksOf(workpiece, mesh)).every((slack) => slack >= 1));
  }
});

Deno.test("bakeTiers leaves a tile's corners where its patches have them", async () => {
  const mesh = meshOf(sheet(1, 1, 0)), workpiece = await baked(mesh), [tier] = tiersOf(workpiece);
  assert.equal(tier.triangles, 2);
  assert.ok(tier.error < workpiece.header.grid.step);
});

Deno.test("bakeTiers turns no face over where the file hides backs", async () => {
  const mesh = meshOf(sheet(12, 12, 0));
  for (let corner = 0; corner < mesh.indices.length / 4; corner += 3) {
    mesh.indices.subarray(corner, corner + 3).reverse();
  }
  for (const [doubleSided, sides] of [[false, 2], [true, 1]] as const) {
    const workpiece = await baked({ ...mesh, materials: [{ color: [1, 1, 1], doubleSided }] });
    const facings = normalSums(tiersOf(workpiece).at(-1)!).filter((_, i) => i % 3 === 2);
    assert.equal(new Set(facings.map(Math.sign)).size, sides);
  }
});
