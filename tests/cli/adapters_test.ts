import assert from "node:assert/strict";
import { decode } from "fast-png";
import { litFiles } from "../light/lit_files.ts";
import { SAIL, Workspace } from "./workspace.ts";

const IS_LINUX = Deno.build.os === "linux";

/** Deno, held to one back end, on a machine that has no Vulkan driver. */
function denoOn(backend: string): string[] {
  const noDriver = ["VK_DRIVER_FILES=/nonexistent", "VK_ICD_FILENAMES=/nonexistent"];
  return ["env", `DENO_WEBGPU_BACKEND=${backend}`, ...noDriver, Deno.execPath()];
}

function hasOpenGl(): boolean {
  const [program, ...args] = denoOn("gl");
  const probe = "Deno.exit(await navigator.gpu.requestAdapter() ? 0 : 1)";
  return new Deno.Command(program, { args: [...args, "eval", probe] }).outputSync().success;
}

Deno.test("view says what to install when there is no adapter", { ignore: !IS_LINUX }, async () => {
  using workspace = new Workspace({ "sail.obj": SAIL });
  const { code, stderr } = await workspace.run("view sail.obj", denoOn("vulkan"));
  assert.equal(code, 1);
  assert.match(stderr, /no WebGPU adapter[^]*apt-get install mesa-vulkan-drivers/);
});

Deno.test("render draws on OpenGL, which stands in for a missing Vulkan driver", {
  ignore: !IS_LINUX || !hasOpenGl(),
}, async () => {
  using workspace = new Workspace(litFiles());
  const line = "render lit.json --size 96x64 --out";
  await workspace.json(`${line} usual.png`);
  const { code, stderr } = await workspace.run(`${line} gl.png`, denoOn("gl"));
  assert.equal(code, 0, stderr);
  const [usual, gl] = ["usual.png", "gl.png"].map((name) => decode(workspace.read(name)).data);
  const differing = usual.filter((value, i) => Math.abs(value - gl[i]) > 8).length;
  assert.ok(differing < 0.01 * usual.length, `${differing} of ${usual.length} values differ`);
});
