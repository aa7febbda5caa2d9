/** A private X server, and a program in it that is driven as a user would drive it. */
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { until } from "../until.ts";

function isInstalled(tool: string): boolean {
  return new Deno.Command("sh", { args: ["-c", `command -v ${tool}`] }).outputSync().success;
}

/** Whether window tests can run here. Give its negation as a test's `ignore`. */
export const HAS_XVFB = Deno.build.os === "linux" && ["Xvfb", "xdotool"].every(isInstalled);
if (!HAS_XVFB) console.warn("Skipping the window tests: they need Linux, Xvfb and xdotool.");

/** A child process whose output is gathered line by line. Disposing of it ends it. */
export class Program implements AsyncDisposable {
  readonly lines: string[] = [];
  /** Its exit code, once it has ended and all its output is in `lines`. */
  code: number | undefined;
  readonly #child: Deno.ChildProcess;
  readonly #ended: Promise<void>;

  constructor(command: string, options: Deno.CommandOptions) {
    this.#child = new Deno.Command(command, { ...options, stdin: "null", stdout: "piped" }).spawn();
    this.#ended = this.#gather();
  }

  async #gather(): Promise<void> {
    for await (const line of createInterface(Readable.from(this.#child.stdout))) {
      this.lines.push(line);
    }
    this.code = (await this.#child.status).code;
  }

  /** Waits for the exit code. */
  async exit(): Promise<number> {
    await until("the program to end", () => this.code !== undefined);
    return this.code!;
  }

  /** Like `until`, but fails at once if the program has ended. */
  until<T>(what: string, probe: () => T | Promise<T>): Promise<NonNullable<T>> {
    return until(what, async () => {
      const code = this.code;
      const result = await probe();
      if (!result && code !== undefined) throw new Error(`Exit code ${code} came before ${what}`);
      return result;
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.code === undefined) this.#child.kill();
    await this.#ended;
  }
}

/** An X server on a free display number, with no window manager. */
export class Xvfb implements AsyncDisposable {
  private constructor(private readonly server: Program, readonly display: string) {}

  static async start(): Promise<Xvfb> {
    const args = "-displayfd 1 -screen 0 1280x800x24 -nolisten tcp -noreset".split(" ");
    const server = new Program("Xvfb", { args, stderr: "null" });
    return new Xvfb(server, `:${await server.until("a display number", () => server.lines[0])}`);
  }

  /** Starts `deno ARGS` on this display. */
  deno(args: string[], env: Record<string, string> = {}): Program {
    // Without this, GLFW 3.4 would open the window on the user's own Wayland desktop.
    const x11Only = { DISPLAY: this.display, WAYLAND_DISPLAY: "", XDG_SESSION_TYPE: "x11" };
    return new Program(Deno.execPath(), { args, env: { ...x11Only, ...env } });
  }

  /** Runs xdotool commands, such as `mousemove 9 9 click 1`, and gives their output. */
  async xdotool(commands: string): Promise<string> {
    const options = { args: commands.split(" "), env: { DISPLAY: this.display } };
    const { stdout } = await new Deno.Command("xdotool", options).output();
    return new TextDecoder().decode(stdout).trim();
  }

  /** Waits for the program's window, gives it the keyboard and the pointer, and returns its id. */
  async focus(program: Program): Promise<string> {
    const id = await program.until("a window", () => this.xdotool("search --onlyvisible --name ."));
    await this.xdotool(`windowfocus --sync ${id} mousemove --window ${id} 50 50`);
    return id;
  }

  /** Sends WM_DELETE_WINDOW, as a desktop's close button does. xdotool needs a desktop for that. */
  requestClose(id: string): void {
    const xlib = Deno.dlopen("libX11.so.6", {
      XOpenDisplay: { parameters: ["buffer"], result: "pointer" },
      XInternAtom: { parameters: ["pointer", "buffer", "i32"], result: "u64" },
      XSendEvent: { parameters: ["pointer", "u64", "i32", "i64", "buffer"], result: "i32" },
      XCloseDisplay: { parameters: ["pointer"], result: "i32" },
    });
    const cString = (text: string) => new TextEncoder().encode(`${text}\0`);
    const display = xlib.symbols.XOpenDisplay(cString(this.display));
    const atom = (name: string) => xlib.symbols.XInternAtom(display, cString(name), 0);
    // An XClientMessageEvent: type 33, three fields that the server fills, window, message, format.
    const event = new BigUint64Array(24);
    event.set([33n, 0n, 0n, 0n, BigInt(id), atom("WM_PROTOCOLS"), 32n, atom("WM_DELETE_WINDOW")]);
    xlib.symbols.XSendEvent(display, BigInt(id), 0, 0n, event);
    xlib.symbols.XCloseDisplay(display);
    xlib.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.server[Symbol.asyncDispose]();
  }
}
