/**
 * A temporary folder with its own cache, small models to put in it, and the program to run there.
 */
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { permissionFlags } from "../../cli/permissions.ts";

/** The project's folder. */
export const ROOT = fileURLToPath(import.meta.resolve("../../"));

/** The arguments to `deno` that run a command line, with the permissions that its task has. */
export function tessera(...args: string[]): string[] {
  const main = join(ROOT, "cli/main.ts");
  return ["run", "--no-prompt", ...permissionFlags(args), main, ...args];
}

/** One triangle. */
export const SAIL = "v 0 0 0\nv 2 0 0\nv 0 3 0\nf 1 2 3\n";

/** A closed, rippled ring of 2,304 triangles: enough to get levels. */
export function ringObj(): string {
  const [around, across] = [48, 24];
  const lines: string[] = [];
  const vertex = (i: number, j: number) => 1 + i % around * across + j % across;
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < across; j++) {
      const [a, b] = [2 * Math.PI * i / around, 2 * Math.PI * j / across];
      const tube = 0.4 + 0.05 * Math.sin(5 * a);
      const radius = 1 + tube * Math.cos(b);
      lines.push(`v ${radius * Math.cos(a)} ${tube * Math.sin(b)} ${radius * Math.sin(a)}`);
    }
  }
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < across; j++) {
      lines.push(
        `f ${vertex(i, j)} ${vertex(i, j + 1)} ${vertex(i + 1, j + 1)} ${vertex(i + 1, j)}`,
      );
    }
  }
  return lines.join("\n");
}

/** How a run of the program ended. */
export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

/** Disposing of it deletes the folder. */
export class Workspace implements Disposable {
  readonly folder = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "tessera-" }));
  readonly cache = this.path("cache");

  constructor(files: Record<string, string | Uint8Array> = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  write(name: string, content: string | Uint8Array): void {
    Deno.mkdirSync(dirname(this.path(name)), { recursive: true });
    if (typeof content === "string") Deno.writeTextFileSync(this.path(name), content);
    else Deno.writeFileSync(this.path(name), content);
  }

  read(name: string): Uint8Array {
    return Deno.readFileSync(this.path(name));
  }

  /** The name of the first bundle in the cache. */
  cachedBundle(): string {
    return Deno.readDirSync(this.cache).flatMap(({ name }) =>
      Deno.readDirSync(join(this.cache, name)).map((file) => join("cache", name, file.name))
    ).find((path) => path.endsWith(".tess"))!;
  }

  /** Runs a command line in the folder, with no display. `deno` may have a prefix, such as `env`. */
  run(line: string, deno = [Deno.execPath()]): Promise<Outcome> {
    return this.start([...deno, ...tessera(...line.split(" "))]);
  }

  /** Runs any program in the same way. */
  async start([program, ...args]: string[]): Promise<Outcome> {
    const { INIT_CWD: _, XDG_RUNTIME_DIR: __, ...inherited } = Deno.env.toObject();
    const { code, stdout, stderr } = await new Deno.Command(program, {
      args,
      cwd: this.folder,
      clearEnv: true,
      env: { ...inherited, TESSERA_CACHE: this.cache, DISPLAY: "", WAYLAND_DISPLAY: "" },
    }).output();
    const decoder = new TextDecoder();
    return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
  }

  /** Runs a command that must succeed, with `--json`, and gives what it printed. */
  async json(line: string) {
    const { code, stdout, stderr } = await this.run(`${line} --json`);
    assert.equal(code, 0, stderr);
    return JSON.parse(stdout);
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.folder, { recursive: true });
  }
}
