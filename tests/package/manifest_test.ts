import assert from "node:assert/strict";
import config from "../../deno.json" with { type: "json" };
import { permissionFlags } from "../../cli/permissions.ts";
import { MANIFEST_PATH, manifestFor } from "../../tools/package/manifest.ts";
import { buildModules } from "../../tools/package/modules.ts";

Deno.test("package.json follows deno.json, or else needs ./run dist --renew", async () => {
  const { files, packages } = await buildModules();
  assert.equal(await Deno.readTextFile(MANIFEST_PATH), manifestFor(packages));
  for (const [name, content] of files) {
    if (typeof content !== "string") continue;
    // The build writes build_page.js itself.
    for (
      const [, path] of content.matchAll(/(?<!exports: )"(\.\.?\/[\w./]+\.(js|ts|wasm|wgsl))"/g)
    ) {
      const wanted = new URL(path, `file:///${name}`).pathname.slice(1);
      const isThere = files.has(wanted) || wanted === "viewer/web/build_page.js";
      assert.ok(isThere, `${name} needs ${path}, which the package lacks`);
    }
  }
});

Deno.test("permissionFlags gives the network, programs and libraries to few commands", () => {
  const commands = Object.entries(config.tasks).filter(([, line]) => line.includes("cli/main.ts"));
  for (const [name, line] of commands) assert.match(line, / --no-prompt -P=\w+ /, name);
  const names = [...commands.map(([name]) => name), "--help", "test", "constructor"];
  const having = (flag: string) => names.filter((it) => permissionFlags([it]).includes(flag));
  assert.deepEqual(having("--allow-ffi"), ["view"]);
  assert.deepEqual(having("--allow-run"), ["view", "export"]);
  assert.deepEqual(having("--allow-net"), ["view", "render", "bench", "info", "export"]);
  assert.deepEqual([...having("--allow-env"), ...having("--allow-sys")], []);
  assert.ok(!having("--allow-write").includes("info"));
});
