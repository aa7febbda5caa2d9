import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { type TextureSlot, texturesOf } from "../../bake/mesh.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { assertRefused, CUBE_OBJ, RED_PNG } from "./fixtures.ts";

const HERE = import.meta.dirname!;
const DATA = join(HERE, "../../../shared/data");

/** By the manifest's names. */
const SLOTS: Record<string, TextureSlot> = {
  baseColor: "colorMap",
  normal: "normalMap",
  occlusion: "occlusionMap",
  metallicRoughness: "metalnessMap",
};

Deno.test("loadMesh says why a file is no mesh", async () => {
  await assert.rejects(
    loadMesh({ source: join(HERE, "gone.obj") }),
    /gone.obj: there is no such file$/,
  );
  await assert.rejects(loadMesh({ source: HERE }), /sources: it is a folder, not a file$/);
  await assertRefused({ "a.fbx": "?" }, /a.fbx: a mesh file's name ends in one of .glb, /);
  await assertRefused({ "a.glb": "version https://git-lfs.github.com/spec/v1" }, /Git LFS pointer/);
});

Deno.test("loadMesh finds companions however loosely they are named", async () => {
  const folder = await Deno.makeTempDir();
  const cases: [written: Uint8Array | string, onDisk: string][] = [
    ["MAPS\\Red.PNG", "maps/red.png"],
    ["C:\\work\\Art\\b.png", "art/b.png"],
    ["c.png", "Textures/c.png"],
    ["cr\u00e2ne.png", "cra\u0302ne.png"],
    [Buffer.from("eae8f02e706e67", "hex"), "кир.png"],
    // In Shift JIS, this letter ends in the byte of a backslash.
    [Buffer.from("955c2e706e67", "hex"), "表.png"],
  ];
  try {
    const source = join(folder, "a.OBJ");
    await Deno.writeTextFile(source, `mtllib A.MTL\nusemtl m${CUBE_OBJ}`);
    for (const [written, onDisk] of cases) {
      const library = Buffer.concat([Buffer.from("newmtl m\nmap_Kd "), Buffer.from(written)]);
      await Deno.writeFile(join(folder, "a.mtl"), library);
      await Deno.mkdir(dirname(join(folder, onDisk)), { recursive: true });
      await Deno.writeFile(join(folder, onDisk), RED_PNG);
      const { materials } = await loadMesh({ source }, { ...diskIo, warn: assert.fail });
      assert.deepEqual([...materials[0].colorMap!.image.data], [255, 0, 0, 255]);
    }
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});

Deno.test("loadMesh reads real models in full", { ignore: !existsSync(DATA) }, async (test) => {
  const rows = (await Deno.readTextFile(join(DATA, "MANIFEST.tsv"))).split("\n")
    .map((line) => line.split("\t")).filter(([, , triangles]) => /^\d+$/.test(triangles));
  assert.ok(rows.length > 0);
  for (const [file, , triangles, hasUvs, textures, , , , note] of rows) {
    await test.step(file, async () => {
      const warnings: string[] = [];
      const io = { ...diskIo, warn: (message: string) => warnings.push(message) };
      const loading = loadMesh({ source: join(DATA, file) }, io);
      if (triangles === "0") return await assert.rejects(loading, /point cloud/);

      const { indices, positions, normals, uvs, materials } = await loading;
      assert.equal(indices.length / 3, Number(triangles));
      assert.equal(uvs !== undefined, hasUvs === "yes");
      assert.ok(indices.every((index) => index < positions.length / 3));
      assert.ok(
        normals.every((x, i) =>
          i % 3 > 0 || Math.abs(x ** 2 + normals[i + 1] ** 2 + normals[i + 2] ** 2 - 1) < 1e-5
        ),
      );
      const restPose = `${join(DATA, file)} has a skin. It is read in its rest pose.`;
      assert.deepEqual(warnings, note.startsWith("skinned") ? [restPose] : []);
      assert.equal(materials.flatMap(texturesOf).length > 0, textures !== "none");
      for (const [, role, width] of textures.matchAll(/(\w+) (\d+)x\d+/g)) {
        assert.ok(materials.some((it) => it[SLOTS[role]]?.image.width === Number(width)), role);
      }
    });
  }
});
