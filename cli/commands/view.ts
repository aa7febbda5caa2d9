import { parse } from "node:path";
import { withoutPassword } from "../../runtime/sources/failures.ts";
import { CONTROLS_HELP } from "../../viewer/controls.ts";
import { glfwFault, hasDisplay } from "../../viewer/window/mod.ts";
import type { Command } from "../command.ts";
import { DRAW_FLAGS, SCENE_HELP } from "../draw_flags.ts";
import { failureOf } from "../failure.ts";
import { Files } from "../files.ts";
import { number, PORT, text, toggle, type Values } from "../flags.ts";
import { Stage } from "../stage.ts";
import { say } from "../terminal.ts";
import { type ViewEvent, viewLive } from "../view_live.ts";

const flags = {
  headless: toggle("open no window: rewrite --out after each change, until interrupted"),
  serve: toggle("open no window: serve a web page on loopback, until interrupted"),
  port: number("N", PORT, "the port to serve on, or 0 for any. It implies --serve"),
  out: text("F.png", "write each settled frame. Default with no window or page: NAME.view.png"),
  json: toggle("print a JSON object on a line for each event: ready, reload, error"),
  ...DRAW_FLAGS,
};

/** Shows a scene in a window, or failing that, in a page or a picture. */
export const command: Command<typeof flags> = {
  operand: "SCENE",
  about: `\
Shows a scene in a window, and shows it again whenever one of its files is saved. With no
GLFW it serves a page instead, and with no display it writes one frame to a PNG.

${SCENE_HELP}

Controls:
${CONTROLS_HELP.replace(/^/gm, "  ")}`,
  flags,

  async run(location, values) {
    const emit = (event: ViewEvent): void => {
      if (values.json) console.log(JSON.stringify({ ...event, file: withoutPassword(event.file) }));
    };
    try {
      await view(location, values, emit);
    } catch (error) {
      emit({ event: "error", file: location, message: failureOf(error).message });
      throw error;
    }
  },
};

async function view(
  location: string,
  values: Values<typeof flags>,
  emit: (event: ViewEvent) => void,
): Promise<void> {
  const { headless, serve, port } = values, isServeAsked = serve || port !== undefined;
  const wantsWindow = !headless && !isServeAsked && hasDisplay();
  const fault = wantsWindow && glfwFault();
  if (fault) say(`${fault}\nUntil then, the scene is shown in a browser.`);
  const hasWindow = wantsWindow && !fault, server = isServeAsked || fault ? { port } : undefined;
  // Not plain NAME.png, which is often the model's texture.
  const out = values.out ?? (hasWindow || server ? undefined : `${parse(location).name}.view.png`);
  const files = new Files();
  await files.willWrite("--out", out, ".png");
  if (hasWindow || server || headless) {
    return await viewLive(location, values, { hasWindow, out, server }, files, emit);
  }

  using stage = await Stage.open(location, values, files);
  const { triangles } = await stage.settle();
  await stage.savePicture(out!);
  say(`There is no display to open a window on, so one frame was written to ${out}.`);
  emit({ event: "ready", file: location, ms: performance.now(), draft: false, triangles, out });
  if (stage.showing.failure) throw stage.showing.failure;
}
