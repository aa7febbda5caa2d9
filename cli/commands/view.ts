import { basename, parse } from "node:path";
import { diagonalOf } from "../../bundle/vector.ts";
import { sceneBounds } from "../../runtime/scene/scene.ts";
import type { SceneRenderer } from "../../runtime/scene_renderer.ts";
import { CONTROLS_HELP } from "../../viewer/controls.ts";
import { loadGlfw } from "../../viewer/window/glfw.ts";
import { hasDisplay, runWindow } from "../../viewer/window/mod.ts";
import type { Command } from "../command.ts";
import { failureOf } from "../failure.ts";
import { Files } from "../files.ts";
import { text, toggle, type Values } from "../flags.ts";
import { count } from "../format.ts";
import { DRAW_FLAGS, SCENE_HELP, Stage, warnOfShortfall } from "../stage.ts";
import { say } from "../terminal.ts";

const flags = {
  headless: toggle("open no window: write one frame, and run until interrupted"),
  out: text("F.png", "write the first frame. Default without a window: NAME.view.png"),
  json: toggle("print a JSON object on a line for each event: ready, error"),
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
    const emit = (event: string, fields: object): void => {
      if (values.json) console.log(JSON.stringify({ event, file, ...fields }));
    };
    try {
      await view(file, values, (fields) => emit("ready", { ms: performance.now(), ...fields }));
    } catch (error) {
      emit("error", { message: failureOf(error).message });
      throw error;
    }
  },
};

async function view(
  location: string,
  values: Values<typeof flags>,
  onReady: (fields: object) => void,
): Promise<void> {
  const hasWindow = !values.headless && hasDisplay();
  // If GLFW is missing, say so before the bake.
  if (hasWindow) loadGlfw();
  // Not plain NAME.png, which is often the model's texture.
  const out = values.out ?? (hasWindow ? undefined : `${parse(location).name}.view.png`);
  const files = new Files();
  await files.willWrite("--out", out, ".png");

  using stage = await Stage.open(location, values, files);
  using renderer = await stage.createRenderer();
  // A window needs this too: it grows the buffers, so that the first frame shown is a good one.
  const stats = await stage.guard.run(() => renderer.settle(stage.target, stage.options));
  warnOfShortfall(stats);
  if (out) await stage.savePicture(out);
  const announce = () => onReady({ triangles: stats.triangles, out });

  if (hasWindow) {
    say(CONTROLS_HELP);
    await stage.guard.run(() => show(basename(location), stage, renderer, announce));
  } else if (values.headless) {
    const interrupted = interruption();
    say(`Wrote ${out}. Running without a window until interrupted.`);
    announce();
    await stage.guard.run(() => interrupted);
  } else {
    say(`There is no display to open a window on, so one frame was written to ${out}.`);
    announce();
  }
}

function show(
  name: string,
  { gpu, target, scene, options }: Stage,
  renderer: SceneRenderer,
  onReady: () => void,
): Promise<void> {
  const { width, height } = target;
  return runWindow({
    device: gpu.device,
    title: `${name} - Tessera`,
    width,
    height,
    camera: renderer.defaultCamera(width / height),
    options,
    sceneSize: diagonalOf(sceneBounds(scene)),
    draw: (surface, camera, options) => renderer.draw(surface, { ...options, camera }),
    status() {
      const { triangles, saturated } = renderer.stats!;
      return `${count(triangles)} triangles${saturated ? `, ${count(saturated)} saturated` : ""}`;
    },
    onReady,
  });
}

function interruption(): Promise<void> {
  return new Promise((resolve) => {
    // Listening for a signal does not keep the process alive.
    setInterval(() => {}, 2 ** 30);
    for (const signal of ["SIGINT", "SIGTERM"] as const) Deno.addSignalListener(signal, resolve);
  });
}
