/** The npm package's `tessera`. Node runs it, and it starts main.ts in the package's own Deno. */
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";
import { fileURLToPath } from "node:url";
import config from "../deno.json" with { type: "json" };
import { permissionFlags } from "./permissions.ts";

const DENO_RUN = [
  "run",
  "--quiet",
  "--no-prompt",
  // The project that it is called from has no say, and nothing is fetched.
  "--no-config",
  "--no-lock",
  "--no-remote",
  "--node-modules-dir=manual",
  ...config.unstable.map((feature) => `--unstable-${feature}`),
];
const FORWARDED = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Straight from its platform's package, as npm may have skipped the script that copies it out. */
function findDeno(): string {
  const { platform, arch } = process;
  const name = `@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`;
  try {
    const { resolve } = createRequire(createRequire(import.meta.url).resolve("deno/package.json"));
    return resolve(`${name}/deno${platform === "win32" ? ".exe" : ""}`);
  } catch {
    return fail(
      `the package ${name} is missing. Install Tessera again with npm's --include=optional, ` +
        "on Linux with glibc, macOS or Windows",
    );
  }
}

function fail(cause: string): never {
  console.error(`Cannot start Deno: ${cause}`);
  process.exit(1);
}

const args = process.argv.slice(2);
// Only a checkout runs a program: esbuild, for the page that the package holds ready.
const permissions = permissionFlags(args).filter((flag) => flag !== "--allow-run");
const main = fileURLToPath(new URL("./main.ts", import.meta.url));
const child = spawn(findDeno(), [...DENO_RUN, ...permissions, main, ...args], {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
});
for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
child.on("error", ({ message }) => fail(message));
child.on("exit", (code, signal) => {
  process.exitCode = code ?? 1;
  if (!signal) return;
  // A shell stops its loop only if the signal ends this process too.
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
});
