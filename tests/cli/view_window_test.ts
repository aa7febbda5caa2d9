import assert from "node:assert/strict";
import { HAS_XVFB, Xvfb } from "../window/xvfb.ts";
import { ringObj, tessera, Workspace } from "./workspace.ts";

const needsXvfb = { ignore: !HAS_XVFB };

Deno.test(
  "view shows a mesh, follows the camera and size, freezes and closes",
  needsXvfb,
  async () => {
    using space = new Workspace({ "ring.obj": ringObj() });
    const { triangles: settled } = await space.json("render ring.obj --size 320x200");
    await using x = await Xvfb.start();
    const args = tessera("view", space.path("ring.obj"), "--size", "320x200", "--json");
    await using program = x.deno(args, { TESSERA_CACHE: space.cache });
    const id = await x.focus(program);
    const ready = JSON.parse(await program.until("ready", () => program.lines[0]));
    assert.equal(ready.event, "ready");

    const titleWhere = (test: (triangles: number, title: string) => boolean) =>
      program.until(`a title where ${test}`, async () => {
        const title = await x.xdotool(`getwindowname ${id}`);
        const triangles = Number(title.match(/([\d,]+) triangles/)?.[1].replaceAll(",", ""));
        return test(triangles, title) ? triangles : 0;
      });
    // The window opens on the coarsest level, and sharpens with no further input.
    const first = await titleWhere((triangles) => triangles === settled);
    await x.xdotool(`windowsize ${id} 64 64`);
    await titleWhere((triangles) => triangles < first);
    await x.xdotool(`windowsize ${id} 320 200`);
    await titleWhere((triangles) => triangles === first);

    // The shading key shows in the title once the frames that follow the wheel are under way.
    await x.xdotool("key f click --repeat 12 --delay 10 5 sleep 0.3 key v");
    const frozen = await titleWhere((_, title) => /shading plain.*frozen/.test(title));
    assert.equal(frozen, first);
    await x.xdotool("key f");
    await titleWhere((triangles) => triangles < first);

    await x.xdotool("key Escape");
    assert.equal(await program.exit(), 0);
    assert.equal(program.lines.length, 1);
  },
);
