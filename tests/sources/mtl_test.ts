import assert from "node:assert/strict";
import type { Material } from "../../bake/mesh.ts";
import { CUBE_OBJ, load, png, RED_PNG } from "./fixtures.ts";

const PICTURES = {
  "red.png": RED_PNG,
  "gray.png": png(3, 1, new Uint8Array([40, 200, 255])),
  "leaf.png": png(2, 2, new Uint8Array([255, 0, 0, 255])),
  "normals.png": png(2, 3, new Uint8Array([128, 128, 255, 218, 128, 218])),
};

async function convert(lines: string, head = ""): Promise<Material & { warnings: string[] }> {
  const { mesh, warnings } = await load({
    "a.obj": `mtllib a.mtl\nusemtl m${CUBE_OBJ}`,
    "a.mtl": `${head}newmtl m\n${lines}`,
    ...PICTURES,
  });
  return { ...mesh.materials[0], warnings };
}

Deno.test("loadMaterials takes roughness from Pr, or else from Ns", async () => {
  const cases: [string, number | undefined][] = [
    ["Ns 250", 0.5],
    ["Ns 5000", 0],
    ["Pr 0.125\nNs 250", 0.125],
    ["Ns 250\nKs 0 0 0", undefined],
    ["Ns 250\nillum 1", undefined],
    ["Ns 250\nmap_Pr gray.png", 1],
    ["Ns 250\nmap_Pr lost.png", 0.5],
  ];
  for (const [lines, roughness] of cases) assert.equal((await convert(lines)).roughness, roughness);
});

Deno.test("loadMaterials reads metalness and emission, with or without maps", async () => {
  const plain = await convert("Pm 0.5\nKe 2 1 0");
  assert.deepEqual([plain.metalness, plain.emission], [0.5, [2, 1, 0]]);
  const mapped = await convert("map_Pm gray.png\nKe 0 0 0\nmap_Ke red.png");
  assert.deepEqual([mapped.metalness, mapped.emission], [1, [1, 1, 1]]);
  assert.deepEqual([mapped.metalnessMap!.image.width, mapped.emissionMap!.image.width], [3, 1]);
  assert.equal((await convert("Ke 1 1 1\nmap_Ke lost.png")).emission, undefined);
});

Deno.test("loadMaterials takes map_Ns as roughness only from Blender", async () => {
  assert.equal((await convert("map_Ns gray.png")).roughnessMap, undefined);
  const blenders = await convert("map_Ns gray.png", "# Blender 4.2 MTL File\n");
  assert.equal(blenders.roughnessMap!.image.width, 3);
});

Deno.test("loadMaterials turns -s and -o into a transform, and skips other options", async () => {
  const { colorMap, warnings } = await convert(
    "map_Kd -blendu off -mm 0 1 -s 2 4 1 -o 0.25 0.5 -t 0 0 0 -imfchan r red.png",
  );
  // The file's (0, 0), our (0, 1), goes to the file's (0.25, 0.5).
  assert.deepEqual([colorMap!.transform, warnings], [[2, 0, 0.25, 0, 4, -3.5], []]);
});

Deno.test("loadMaterials tells a normal map from a bump map by its content", async () => {
  for (const line of ["map_Bump -bm 0.5 normals.png", "bump normals.png -bm 0.5"]) {
    const { normalMap, normalScale, warnings } = await convert(line);
    assert.deepEqual([normalMap!.image.width, normalScale, warnings], [2, 0.5, []]);
  }
  const { normalMap, warnings } = await convert("bump gray.png");
  assert.equal(normalMap, undefined);
  assert.deepEqual(warnings, [
    "a.obj has bump maps that are not normal maps (gray.png). They are not used.",
  ]);
});

Deno.test("loadMaterials cuts by the alpha of map_d, or else by its grey", async () => {
  const alphasOf = async (lines: string) => {
    const { cutoff, cutoutMap } = await convert(lines);
    return [cutoff, cutoutMap && [...cutoutMap.image.data].filter((_, i) => i % 4 === 3)];
  };
  assert.deepEqual(await alphasOf("map_d leaf.png"), [0.5, [0, 255]]);
  assert.deepEqual(await alphasOf("map_d gray.png"), [0.5, [40, 200, 255]]);
  assert.deepEqual(await alphasOf("map_Kd gray.png\nmap_d gray.png"), [undefined, undefined]);
  assert.deepEqual(await alphasOf("d 0"), [undefined, undefined]);
  assert.match((await convert("d 0.3")).warnings[0], /^a.obj has see-through materials \("m"\)/);
});

Deno.test("loadMaterials reads the libraries that it finds, of several on a line", async () => {
  const { mesh, warnings } = await load({
    "a.obj": `mtllib lost.mtl b c.mtl\nusemtl m${CUBE_OBJ}`,
    "b c.mtl": "newmtl m\0\nKd 1 0 0\nNs high",
  });
  assert.deepEqual(mesh.materials, [{ name: "m", color: [1, 0, 0] }]);
  assert.deepEqual(warnings, [
    "No lost.mtl. a.obj is read without it.",
    "b c.mtl: the Ns on line 3 is not a number, and is not used.",
  ]);
});
