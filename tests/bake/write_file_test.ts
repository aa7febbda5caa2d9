import assert from "node:assert/strict";
import { mkdtempDisposableSync, readdirSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeFileAtomically } from "../../bake/write_file.ts";

const unixOnly = { ignore: Deno.build.os === "windows" };
const scratch = () => mkdtempDisposableSync(join(tmpdir(), "tessera-"));

Deno.test("writeFileAtomically makes folders, joins chunks and leaves one file", async () => {
  using folder = scratch();
  const path = join(folder.path, "a/b/c.bin");
  await writeFileAtomically(path, [Uint8Array.of(1, 2), Uint8Array.of(), Uint8Array.of(3)]);
  assert.deepEqual(Deno.readFileSync(path), Uint8Array.of(1, 2, 3));
  assert.deepEqual(readdirSync(join(folder.path, "a/b")), ["c.bin"]);
});

Deno.test("writeFileAtomically leaves one writer's whole file when several race", async () => {
  using folder = scratch();
  const path = join(folder.path, "c.bin");
  await Promise.all([1, 2, 3].map((n) => writeFileAtomically(path, new Uint8Array(n).fill(n))));
  const bytes = Deno.readFileSync(path);
  assert.deepEqual(bytes, new Uint8Array(bytes[0]).fill(bytes[0]));
  assert.deepEqual(readdirSync(folder.path), ["c.bin"]);
});

Deno.test("writeFileAtomically writes through a symbolic link", unixOnly, async () => {
  using folder = scratch();
  const [file, link] = ["file", "link"].map((name) => join(folder.path, name));
  Deno.writeFileSync(file, Uint8Array.of(1));
  Deno.symlinkSync(file, link);
  await writeFileAtomically(link, Uint8Array.of(2));
  assert.deepEqual(Deno.readFileSync(file), Uint8Array.of(2));
});

Deno.test("writeFileAtomically writes into a pipe and leaves it a pipe", unixOnly, async () => {
  using folder = scratch();
  const pipe = join(folder.path, "pipe");
  await new Deno.Command("mkfifo", { args: [pipe] }).output();
  const reader = new Deno.Command("cat", { args: [pipe] }).output();
  await writeFileAtomically(pipe, Uint8Array.of(7));
  assert.deepEqual((await reader).stdout, Uint8Array.of(7));
  assert.ok(Deno.statSync(pipe).isFifo);
});

Deno.test("writeFileAtomically names a path that cannot be a file", async () => {
  using folder = scratch();
  await assert.rejects(writeFileAtomically(folder.path, []), {
    name: "InputError",
    message: `Cannot write ${folder.path}: it is a folder, and a file name is needed`,
  });
  Deno.writeTextFileSync(join(folder.path, "file"), "");
  const inside = join(folder.path, "file/a.png");
  await assert.rejects(writeFileAtomically(inside, []), {
    name: "InputError",
    message: `Cannot write ${inside}: a part of its path is a file, not a folder`,
  });
});
