import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { assertRefused } from "./fixtures.ts";

const HERE = import.meta.dirname!;
const DATA = join(HERE, "../../../shared/data");

Deno.test("loadMesh says why a file is no mesh", async () => {
  await assert.rejects(
    loadMesh({ source: join(HERE, "gone.obj") }),
    /gone.obj: there is no such file$/,
  );
  await assert.rejects(loadMesh({ source: HERE }), /sources: it is a folder, not a file$/);
  await assertRefused({ "a.fbx": "?" }, /a.fbx: a mesh file's name ends in one of .glb, /);
  await assertRefused({ "a.glb": "version https://git-lfs.github.com/spec/v1" }, /Git LFS pointer/);
});

Deno.test("loadMesh reads real models in full", { ignore: !existsSync(DATA) }, async (test) => {
  const rows = (await Deno.readTextFile(join(DATA, "MANIFEST.tsv"))).split("\n")
    .map((line) => line.split("\t")).filter(([, , triangles]) => /^\d+$/.test(triangles));
  assert.ok(rows.length > 0);
  for (const [file, , triangles, hasUvs, textures] of rows) {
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
      const isKtx2 = textures.includes("ktx2");
      assert.equal(warnings.length, isKtx2 ? 1 : 0);
      assert.equal(
        materials.some((it) => it.colorMap || it.normalMap),
        textures !== "none" && !isKtx2,
      );
    });
  }
});
