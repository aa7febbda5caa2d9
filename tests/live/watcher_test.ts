import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { Watcher } from "../../viewer/live/watcher.ts";
import { Workspace } from "../cli/workspace.ts";
import { until } from "../until.ts";

/** Watches one file, and notes what it held each time that it was told of a save. */
function watch(space: Workspace, name: string, readAt?: number) {
  const seen: string[] = [];
  const watcher = new Watcher((path) => {
    try {
      seen.push(Deno.readTextFileSync(path));
    } catch {
      seen.push("gone");
    }
  });
  watcher.add(space.path(name), readAt);
  const sees = (content: string) => until(content, () => seen.at(-1) === content);
  return { seen, sees, watcher, [Symbol.dispose]: () => watcher[Symbol.dispose]() };
}

Deno.test("Watcher tells once of each save, by rename or in place, and of no other file", async () => {
  using space = new Workspace({ a: "0" });
  using watching = watch(space, "a");
  for (const content of ["1", "2"]) {
    space.write("a.tmp", content);
    Deno.renameSync(space.path("a.tmp"), space.path("a"));
    await watching.sees(content);
  }
  for (const content of ["3", "4", "5"]) space.write("a", content);
  await watching.sees("5");
  Deno.removeSync(space.path("a"));
  space.write("a", "6");
  await watching.sees("6");
  space.write("b", "7");
  await delay(800);
  assert.deepEqual(watching.seen, ["1", "2", "5", "6"]);
});

Deno.test(
  "Watcher waits for a slow writer to close",
  { ignore: Deno.build.os !== "linux" },
  async () => {
    using space = new Workspace({ a: "" });
    using watching = watch(space, "a");
    const file = Deno.openSync(space.path("a"), { write: true });
    for (const byte of new TextEncoder().encode("slow")) {
      file.writeSync(Uint8Array.of(byte));
      await delay(120);
    }
    file.close();
    await watching.sees("slow");
    assert.deepEqual(watching.seen, ["slow"]);
  },
);

Deno.test("Watcher follows a folder that is missing, deleted or swapped", async () => {
  using space = new Workspace();
  using watching = watch(space, "deep/er/a");
  space.write("deep/er/a", "1");
  await watching.sees("1");
  Deno.removeSync(space.path("deep"), { recursive: true });
  await watching.sees("gone");
  space.write("deep/er/a", "2");
  await watching.sees("2");
  Deno.renameSync(space.path("deep"), space.path("old"));
  space.write("deep/er/a", "3");
  await watching.sees("3");
  space.write("deep/er/a", "4");
  await watching.sees("4");
});

Deno.test("Watcher follows a link's target, and the link", async () => {
  using space = new Workspace({ "x/one": "1", "y/two": "2" });
  Deno.symlinkSync(space.path("x/one"), space.path("a"));
  using watching = watch(space, "a");
  space.write("x/one", "3");
  await watching.sees("3");
  Deno.symlinkSync(space.path("y/two"), space.path("b"));
  Deno.renameSync(space.path("b"), space.path("a"));
  await watching.sees("2");
  space.write("y/two", "4");
  await watching.sees("4");
});

Deno.test("Watcher tells of a save between the reading and the watch, and none once dropped", async () => {
  const readAt = Date.now();
  using space = new Workspace({ a: "1" });
  using watching = watch(space, "a", readAt);
  await watching.sees("1");
  watching.watcher.keepOnly(new Set());
  space.write("a", "2");
  await delay(100);
  assert.deepEqual(watching.seen, ["1"]);
});
