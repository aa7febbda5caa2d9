import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { encode } from "fast-png";
import type { Mesh } from "../../bake/mesh.ts";
import { originalOf } from "../../bake/output/originals.ts";
import { MESH_EXTENSIONS, writeMesh } from "../../bake/output/write_mesh.ts";
import { loadMesh } from "../../bake/sources/load_mesh.ts";
import { diskIo } from "../../bake/sources/source.ts";
import { Files, saveMesh } from "../../cli/files.ts";
import { Workspace } from "../cli/workspace.ts";
import { meshOf, rock } from "../shapes.ts";
import { CUBE_OBJ } from "../sources/fixtures.ts";
import { assertClose, byCorner, roundTrip, square } from "./round_trip.ts";

const FORMATS = fileURLToPath(new URL("../../../shared/data/formats", import.meta.url));

/** Sixteen bits of grey, which no encoder of ours would write. */
const PICTURE = encode({ width: 1, height: 1, channels: 1, depth: 16, data: Uint16Array.of(999) });
const CRATE = {
  "in.obj": `mtllib out.mtl\nusemtl wood\n${CUBE_OBJ}`,
  "out.mtl": "newmtl wood\nmap_Kd wood.png\n",
  "wood.png": PICTURE,
};

function worldCorners(mesh: Mesh): number[] {
  return byCorner(mesh, mesh.positions).map((x, i) => x + mesh.origin[i % 3]);
}

Deno.test("writeMesh keeps every bit of a position, and survey coordinates", async () => {
  const near = meshOf(rock(3)), far: Mesh = { ...near, origin: [5e7 + 0.1, -4e6, 0] };
  for (const extension of MESH_EXTENSIONS) {
    const { back, text } = await roundTrip(near, `a${extension}`);
    assertClose(worldCorners(back), worldCorners(near), 0);
    assert.doesNotMatch(text, /double /);
    assertClose(
      worldCorners((await roundTrip(far, `a${extension}`)).back),
      worldCorners(far),
      2e-7,
    );
  }
});

Deno.test("writeMesh refuses an unknown format or a position that is no number", async () => {
  using space = new Workspace({ "a.ply": "old" });
  const mesh = square({});
  await assert.rejects(writeMesh(space.path("a.stl"), mesh), /a\.stl: .* \.glb, \.obj, \.ply$/);
  mesh.positions[4] = NaN;
  await assert.rejects(writeMesh(space.path("a.ply"), mesh), {
    name: "InputError",
    message: /a\.ply: vertex 1 has no finite position/,
  });
  assert.deepEqual([readdirSync(space.folder), space.read("a.ply").length], [["a.ply"], 3]);
});

Deno.test("Files refuses a mesh's name that picks no format, or that is the input's", async () => {
  using space = new Workspace(CRATE);
  for (const name of ["a.stl", "a"]) {
    await assert.rejects(
      new Files().willWrite("--out", space.path(name), MESH_EXTENSIONS),
      /--out writes a \.glb, \.obj or \.ply file/,
    );
  }
  const files = new Files(), source = space.path("in.obj");
  await assert.rejects(
    saveMesh(files, source, await loadMesh({ source }, files)),
    /overwrite the input/,
  );
});

Deno.test("saveMesh copies a picture's file, and leaves the input's library alone", async () => {
  using space = new Workspace(CRATE);
  const files = new Files(), source = space.path("in.obj");
  const imageOf = ({ materials }: Mesh) => materials[0].colorMap!.image;
  assert.equal(originalOf(imageOf(await loadMesh({ source }, files))), undefined, "as in a bake");

  await files.willWrite("--out", space.path("out.obj"), MESH_EXTENSIONS);
  const mesh = await loadMesh({ source }, files);
  for (const name of ["out.obj", "out.glb"]) await saveMesh(files, space.path(name), mesh);
  const textOf = (name: string): string => new TextDecoder().decode(space.read(name));
  assert.equal(textOf("out.mtl"), CRATE["out.mtl"]);
  assert.match(textOf("out.obj"), /^mtllib out_2\.mtl$/m);
  assert.deepEqual(space.read(textOf("out_2.mtl").match(/^map_Kd (.*)/m)![1]), PICTURE);
  assert.ok(Buffer.from(space.read("out.glb")).includes(Buffer.from(PICTURE)));
});

Deno.test(
  "writeMesh keeps the triangles of exporters' files",
  { ignore: !existsSync(FORMATS) },
  async () => {
    const names = readdirSync(FORMATS, { recursive: true }) as string[];
    // Point clouds are not read, and the others are slow.
    const models = names.filter((name) =>
      /\.(glb|gltf|obj|ply|stl)$/.test(name) &&
      !/point|webp|ktx2|Dense|truck|fuze|spaces/.test(name)
    );
    const trianglesOf = (mesh: Mesh): string[] =>
      worldCorners(mesh).join(" ").match(/(\S+ ?){9}/g)!.map((it) => it.trim()).sort();
    assert.ok(models.length > 20);
    for (const name of models) {
      const mesh = await loadMesh({ source: join(FORMATS, name) }, {
        read: diskIo.read,
        warn() {},
      });
      for (const extension of MESH_EXTENSIONS) {
        const { back } = await roundTrip(mesh, `a${extension}`);
        assert.deepEqual(trianglesOf(back), trianglesOf(mesh), `${name} as ${extension}`);
      }
    }
  },
);
