import { basename, parse } from "node:path";
import type { FrameStats } from "../../runtime/renderer.ts";
import { Controls, CONTROLS_HELP, startOf } from "../../viewer/controls.ts";
import { loadGlfw } from "../../viewer/window/glfw.ts";
import { hasDisplay, runWindow } from "../../viewer/window/mod.ts";
import type { Command } from "../command.ts";
import { DRAW_FLAGS, SCENE_HELP } from "../draw_flags.ts";
import { failureOf } from "../failure.ts";
import { Files } from "../files.ts";
import { text, toggle, type Values } from "../flags.ts";
import { count, size } from "../format.ts";
import { Stage } from "../stage.ts";
import { say, warn } from "../terminal.ts";

const flags = {
  headless: toggle("open no window: write one frame, and run until interrupted"),
  out: text("F.png", "write the first settled frame. Default without a window: NAME.view.png"),
  json: toggle("print a JSON object on a line for each event: ready, reload, error"),
  ...DRAW_FLAGS,
};

/** Shows a scene in a window, or failing that, in a picture. */
export const command: Command<typeof flags> = {
  operand: "SCENE",
  about: `\
Shows a scene in a window. With no display it writes one frame to a PNG instead.

${SCENE_HELP}

Controls:
${CONTROLS_HELP.replace(/^/gm, "  ")}`,
  flags,
  planned: ["serve", "port"],

  async run(file, values) {
    const emit: Emit = (event, fields) => {
      if (values.json) console.log(JSON.stringify({ event, file, ...fields }));
    };
    try {
      await view(file, values, emit);
    } catch (error) {
      emit("error", { message: failureOf(error).message });
      throw error;
    }
  },
};

type Emit = (event: "ready" | "reload" | "error", fields: object) => void;

async function view(location: string, values: Values<typeof flags>, emit: Emit): Promise<void> {
  const hasWindow = !values.headless && hasDisplay();
  // If GLFW is missing, say so before the bake.
  if (hasWindow) loadGlfw();
  // Not plain NAME.png, which is often the model's texture.
  const out = values.out ?? (hasWindow ? undefined : `${parse(location).name}.view.png`);
  const files = new Files();
  await files.willWrite("--out", out, ".png");

  using stage = await Stage.open(location, values, files);
  const { guard, showing } = stage;
  // Only a picture waits for its pages. A window opens on the coarsest level, and sharpens.
  if (out) await stage.settle().then(() => stage.savePicture(out));
  else await guard.run(() => showing.run(() => {}));
  const announce = (): void =>
    emit("ready", { ms: performance.now(), triangles: showing.renderer.stats?.triangles, out });

  if (!hasWindow && !values.headless) {
    say(`There is no display to open a window on, so one frame was written to ${out}.`);
    announce();
    if (showing.failure) throw showing.failure;
    return;
  }
  showing.keepMending({
    onMended: (ms) => emit("reload", { ms }),
    onError(error) {
      const { message } = failureOf(error);
      warn(message);
      emit("error", { message });
    },
  });
  if (hasWindow) {
    say(CONTROLS_HELP);
    await guard.run(() => show(basename(location), stage, announce));
  } else {
    const interrupted = interruption();
    say(`Wrote ${out}. Running without a window until interrupted.`);
    announce();
    await guard.run(() => interrupted);
  }
}

function show(
  name: string,
  { gpu, target: { width, height }, showing, options }: Stage,
  onReady: () => void,
): Promise<void> {
  const controls = new Controls(startOf(showing.scene, width / height, options));
  let isReady = false;
  return runWindow({
    device: gpu.device,
    title: `${name} - Tessera`,
    width,
    height,
    controls,
    draw: (surface) =>
      showing.renderer.draw(surface, { ...controls.options, camera: controls.camera }),
    wantsFrame: () => showing.renderer.wantsFrame,
    status: () => statusOf(showing.renderer.stats),
    onShown() {
      if (!isReady) onReady();
      isReady = true;
    },
  });
}

function statusOf(stats?: FrameStats): string {
  if (!stats) return "loading";
  const { triangles, saturated, residentBytes, pendingPages, failedPages } = stats;
  return [
    `${count(triangles)} triangles`,
    saturated && `${count(saturated)} saturated`,
    size(residentBytes),
    pendingPages && `${count(pendingPages)} pages to come`,
    failedPages && `${count(failedPages)} pages missing`,
  ].filter(Boolean).join(", ");
}

function interruption(): Promise<void> {
  return new Promise((resolve) => {
    // Listening for a signal does not keep the process alive.
    setInterval(() => {}, 2 ** 30);
    for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, resolve);
  });
}
