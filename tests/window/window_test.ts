import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import type { Camera } from "../../runtime/camera.ts";
import type { DrawOptions } from "../../runtime/draw_options.ts";
import { HAS_XVFB, type Program, Xvfb } from "./xvfb.ts";

type Frame = Camera & DrawOptions & { width: number; height: number; format: string };

const FIXTURE = ["run", "-A", fileURLToPath(import.meta.resolve("./fixture.ts"))];
const needsXvfb = { ignore: !HAS_XVFB };

/** Waits until the latest frame passes `test`. */
function frameWhere(program: Program, test: (frame: Frame) => boolean): Promise<Frame> {
  return program.until(`a frame where ${test}`, () => {
    const line = program.lines.findLast((line) => line.startsWith("{"));
    return line && test(JSON.parse(line)) ? JSON.parse(line) : undefined;
  });
}

Deno.test("runWindow follows the mouse, keys and size, and closes on Esc", needsXvfb, async () => {
  await using x = await Xvfb.start();
  await using program = x.deno(FIXTURE);
  const id = await x.focus(program);
  const first = await frameWhere(program, (frame) => frame.width === 320 && frame.height === 200);
  assert.match(first.format, /^(bgra|rgba)8unorm$/);

  await x.xdotool("click 4");
  await frameWhere(program, ({ position }) => position[2] === 8.5);
  await x.xdotool("mousedown 1 mousemove_relative 100 0 mouseup 1");
  await frameWhere(program, ({ position }) => Math.abs(position[0] + 8.5) < 1e-6);
  await x.xdotool("key w");
  await frameWhere(program, ({ target }) => target[0] > 0);
  await x.xdotool("key r v m equal f");
  await frameWhere(program, ({ position, freeze }) => position[2] === 10 && freeze);
  const title =
    /12 triangles \| [\d.]+ ms \| 1.5 px \| metric iso \| shading plain \| orbit \| frozen$/;
  await program.until("the title", async () => title.test(await x.xdotool(`getwindowname ${id}`)));

  for (const [width, height] of [[641, 333], [1, 1], [200, 500]]) {
    await x.xdotool(`windowsize ${id} ${width} ${height}`);
    await frameWhere(program, (frame) => frame.width === width && frame.height === height);
  }
  await x.xdotool(`windowunmap --sync ${id} windowsize ${id} 300 300 windowmap --sync ${id}`);
  await frameWhere(program, ({ width }) => width === 300);

  await x.focus(program);
  await x.xdotool("key Escape");
  assert.equal(await program.exit(), 0);
  assert.deepEqual(program.lines.filter((line) => !line.startsWith("{")), ["ready", "closed"]);
});

Deno.test("runWindow stops drawing when idle, and obeys the close button", needsXvfb, async () => {
  await using x = await Xvfb.start();
  await using program = x.deno(FIXTURE);
  const id = await x.focus(program);
  await program.until("several frames", () => program.lines.length > 4);
  await x.xdotool("mousemove_relative 9 9 sleep 0.5");
  x.requestClose(id);
  assert.equal(await program.exit(), 0);
  assert.equal(program.lines.at(-1), "closed");
  assert.ok(program.lines.length < 16, `${program.lines.length} lines`);
});

Deno.test("runWindow says how to install a missing GLFW", needsXvfb, async () => {
  await using x = await Xvfb.start();
  const script = `await import("${import.meta.resolve("./fixture.ts")}").catch(console.log)`;
  await using program = x.deno(["eval", script], { TESSERA_GLFW: "/none.so" });
  await program.exit();
  assert.match(program.lines[0], /InputError.*none\.so.*apt-get install libglfw3/);
});

Deno.test("hasDisplay is false when DISPLAY is empty or names no server", needsXvfb, async () => {
  await using x = await Xvfb.start();
  for (const DISPLAY of ["", "not-a-display"]) {
    await using program = x.deno(FIXTURE, { DISPLAY });
    assert.equal(await program.exit(), 0);
    assert.deepEqual(program.lines, ["no display"]);
  }
});
