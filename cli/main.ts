/** The `tessera` program: picks a command, and turns its end into an exit code. */
import { join } from "node:path";
import config from "../deno.json" with { type: "json" };
import { suggest } from "../runtime/scene/suggest.ts";
import { type Command, runCommand } from "./command.ts";
import { failureOf } from "./failure.ts";
import { say } from "./terminal.ts";
import { UsageError } from "./usage_error.ts";

/** Loaded on demand, so that no command pays for another's imports. */
const COMMANDS = new Map<string, () => Promise<{ command: Command }>>(Object.entries({
  view: () => import("./commands/view.ts"),
  render: () => import("./commands/render.ts"),
  bench: () => import("./commands/bench.ts"),
  bake: () => import("./commands/bake.ts"),
  info: () => import("./commands/info.ts"),
  export: () => import("./commands/export.ts"),
  simplify: () => import("./commands/simplify.ts"),
  remesh: () => import("./commands/remesh.ts"),
  mask: () => import("./commands/mask.ts"),
  compare: () => import("./commands/compare.ts"),
}));

const HELP = `\
Usage: tessera COMMAND [ARGS]

Draws fields of dense meshes with as few triangles as a pixel tolerance allows.

  view SCENE                 show a scene or a mesh, and follow its saves
  render SCENE --out F.png   draw one frame
  bench SCENE                time frames along the camera path
  bake SOURCE --out F.tess   turn a mesh into a bundle
  info F.tess                describe and check a bundle
  export SCENE --out DIR     write a static web site that shows a scene
  simplify MESH --out F      make a plain mesh with fewer triangles, for any engine
  remesh MESH --out F        sample a mesh anew, sparsely where its look hides errors
  mask PICTURE --out F.png   show where a picture hides errors
  compare A B                measure how two meshes or two pictures differ

For a command's flags: tessera COMMAND --help
Exit codes: 0 done, 1 bad input or a failed check, 2 bad usage.`;

async function main([name, ...args]: string[]): Promise<void> {
  if (name === undefined) throw new UsageError(HELP);
  if (name === "help" && args.length > 0) return await main([args[0], "--help"]);
  if (["help", "--help", "-h"].includes(name)) return console.log(HELP);
  if (name === "--version") return console.log(`tessera ${config.version}`);
  const load = COMMANDS.get(name);
  if (!load) {
    throw new UsageError(`There is no command "${name}"; ${suggest(name, [...COMMANDS.keys()])}`);
  }
  returnToCaller();
  // Mesa prints an error unless this is set, though it needs nothing from there.
  if (Deno.build.os === "linux" && !Deno.env.get("XDG_RUNTIME_DIR")) {
    Deno.env.set("XDG_RUNTIME_DIR", "/dev/null");
  }
  await runCommand(name, (await load()).command, args);
}

/** `deno task` moves to the project's folder. Anywhere else, `INIT_CWD` is some other program's. */
function returnToCaller(): void {
  const [caller, here] = [Deno.env.get("INIT_CWD"), import.meta.dirname];
  if (!caller || !here) return;
  if (Deno.realPathSync(".") === Deno.realPathSync(join(here, ".."))) Deno.chdir(caller);
}

function fail(error: unknown): never {
  const { message, code } = failureOf(error);
  say(message);
  Deno.exit(code);
}

addEventListener("unhandledrejection", ({ reason }) => fail(reason));
await main(Deno.args).catch(fail);
Deno.exit();
