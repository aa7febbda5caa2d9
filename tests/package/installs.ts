// `./run package`: installs the working tree in each way that a user can. It needs npm's registry,
// and is too slow for the other tests, so its name keeps it from them.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { ROOT, Workspace } from "../cli/workspace.ts";
import { must, tryDrawing, tryEveryCommand } from "./every_command.ts";

const NPM_INSTALL = ["npm", "install", "--prefer-offline", "--no-audit", "--no-fund"];
const PROJECT = { "package.json": '{ "type": "module" }' };
/** Each would break a program that heeded it. */
const OWN_SETTINGS = {
  "deno.json": '{ "imports": { "valibot": "./none.ts" }, "workspace": ["./none"], "vendor": true }',
  "deno.lock": "not a lock file",
  "package.json": '{ "type": "commonjs", "dependencies": { "three": "0.1.0" }, ',
  "tsconfig.json": "not JSON",
};

const EXAMPLE = Deno.readTextFileSync(join(ROOT, "docs/library.md")).match(/```ts\n([^]*?)```/)![1];
const MISTYPED = `import { bake, type Shading } from "${config.name}";
export const shading: Shading = "glossy";
await bake("asteroid", { quality: "superb" });
export const text: string = await bake("asteroid");`;

/** A repository of the working tree, with nothing built or installed in it. */
const source = new Workspace();
addEventListener("unload", () => source[Symbol.dispose]());
const listed = await must(source, ["git", "-C", ROOT], "ls-files -z -co --exclude-standard");
for (const name of listed.split("\0").filter((name) => name && existsSync(join(ROOT, name)))) {
  source.write(`tree/${name}`, Deno.readFileSync(join(ROOT, name)));
}
const TREE = source.path("tree"), GIT_URL = `git+${pathToFileURL(TREE)}`;
const git = ["git", "-C", TREE, "-c", "user.name=Test", "-c", "user.email=test@example.com"];
for (const line of ["init -q", "add .", "commit -qm Tree"]) await must(source, git, line);
const TARBALL = source.path((await must(source, ["npm", "pack", "--silent", TREE])).trim());

/** Each file's name and size. */
function contentsOf(folder: string): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) => {
    const path = join(folder, name);
    return isDirectory ? contentsOf(path) : `${path} ${Deno.lstatSync(path).size}`;
  }).sort();
}

/** The manual's example must pass the type checker and run, and three mistakes must be caught. */
async function tryLibrary(space: Workspace, deno: string[]): Promise<void> {
  space.write("main.ts", EXAMPLE);
  space.write("mistyped.ts", MISTYPED);
  assert.match(await must(space, deno, "run --check -RWE -S=homedir main.ts"), /^\d+ triangles\n$/);
  const { stderr } = await space.start([...deno, "check", "mistyped.ts"]);
  assert.equal(stderr.match(/is not assignable to type/g)?.length, 3, stderr);
}

Deno.test("the tarball, in a project", async (t) => {
  using space = new Workspace(PROJECT);
  // Deno's own install script is not needed.
  await must(space, [...NPM_INSTALL, "--ignore-scripts", TARBALL]);
  const folder = space.path(`node_modules/${config.name}`);
  await t.step("the library", () => tryLibrary(space, [Deno.execPath()]));

  for (const [name, text] of Object.entries(OWN_SETTINGS)) space.write(name, text);
  const before = contentsOf(space.path("node_modules"));
  await tryEveryCommand(t, space, folder, space.path("node_modules/.bin/tessera"));
  assert.deepEqual(contentsOf(space.path("node_modules")), before);
});

Deno.test("a git URL, in a project", async () => {
  using space = new Workspace(PROJECT);
  await must(space, [...NPM_INSTALL, GIT_URL]);
  await tryDrawing(space, ["npx", "--no", "tessera"]);
});

for (const [kind, spec] of [["the tarball", TARBALL], ["a git URL", GIT_URL]]) {
  Deno.test(`${kind}, installed globally`, async () => {
    using space = new Workspace();
    const install = [...NPM_INSTALL, "--global", "--prefix", space.path("prefix"), spec];
    // An update takes another way through npm.
    for (const _ of ["install", "update"]) {
      await must(space, install);
      await tryDrawing(space, [space.path("prefix/bin/tessera")]);
    }
  });
}

Deno.test("a git URL, through npx", async () => {
  using space = new Workspace();
  await tryDrawing(space, ["npx", "--yes", "--prefer-offline", GIT_URL]);
});

Deno.test("a checkout, linked to a Deno project", async () => {
  using space = new Workspace({ "deno.json": JSON.stringify({ links: [TREE] }) });
  await tryLibrary(space, [Deno.execPath()]);
});
