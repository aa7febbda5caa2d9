/** The panel. Its inputs change the controls and are set from them, so keys and panel agree. */
import { type DrawOptions, METRICS, SHADINGS } from "../../runtime/draw_options.ts";
import type { FrameStats } from "../../runtime/renderer.ts";
import { type Controls, CONTROLS_HELP } from "../controls.ts";
import { byId, element, setText } from "./dom.ts";

/** In a smaller window the panel starts folded, as it would hide much of the picture. */
const ROOMY = "(min-width: 700px) and (min-height: 420px)";
const CHOICES = { metric: METRICS, shading: SHADINGS, mode: ["orbit", "fly"] };

const input = (id: string): HTMLInputElement => byId(id);
const counted = new Intl.NumberFormat("en").format;

/** Wires up the elements of index.html. */
export class Panel {
  #shown?: Pick<Controls, "options" | "mode">;

  constructor(private readonly controls: Controls) {
    byId<HTMLDetailsElement>("panel").open = matchMedia(ROOMY).matches;
    for (const [id, names] of Object.entries(CHOICES)) {
      byId(id).append(...names.map((name) => element("option", name)));
    }
    for (const line of CONTROLS_HELP.split("\n")) {
      const [keys, action] = line.split(/ {2,}/);
      const meaning = keys === "Esc" ? "give Tab back to the browser" : action;
      byId("help").append(element("dt", keys), element("dd", meaning));
    }

    for (const id of ["metric", "shading"]) {
      input(id).onchange = () => this.#set({ [id]: input(id).value });
    }
    for (const id of ["freeze", "cull"]) {
      input(id).onchange = () => this.#set({ [id]: input(id).checked });
    }
    input("tolerance").onchange = () => this.#setTolerance(input("tolerance").valueAsNumber);
    input("tolerance-slider").oninput = () =>
      this.#setTolerance(Number((2 ** input("tolerance-slider").valueAsNumber).toPrecision(3)));
    input("mode").onchange = () => controls.mode = input("mode").value as Controls["mode"];
    byId("reset").onclick = () => {
      for (const type of ["keydown", "keyup"] as const) controls.handle({ type, code: "KeyR" });
    };
  }

  /** Sets the inputs, but only after a change, so that typing is not disturbed. */
  showOptions(): void {
    const { options, mode } = this.controls;
    if (options === this.#shown?.options && mode === this.#shown.mode) return;
    this.#shown = { options, mode };
    input("tolerance").valueAsNumber = options.tolerancePx;
    input("tolerance-slider").valueAsNumber = Math.log2(options.tolerancePx);
    input("metric").value = options.metric;
    input("shading").value = options.shading;
    input("mode").value = mode;
    input("freeze").checked = options.freeze;
    input("cull").checked = options.cull;
  }

  /** `wallMs` stands in where the device has no timestamps. */
  showFigures(stats: FrameStats, wallMs: number): void {
    const { triangles, residentBytes, gpuMs } = stats;
    setText("triangles", counted(triangles));
    setText("frame-time", `${(gpuMs ? gpuMs.select + gpuMs.draw : wallMs).toFixed(1)} ms`);
    setText("memory", `${(residentBytes / 2 ** 20).toFixed(1)} MiB`);
    setText("detail", detailOf(stats));
  }

  #set(change: Partial<DrawOptions>): void {
    this.controls.options = { ...this.controls.options, ...change };
    // A slow frame would do this later, over what has been typed since.
    this.showOptions();
  }

  /** What the GPU cannot take changes nothing, and the field goes back to the present value. */
  #setTolerance(tolerancePx: number): void {
    const single = Math.fround(tolerancePx);
    this.#set(single > 0 && Number.isFinite(single) ? { tolerancePx } : {});
  }
}

/** The gravest way in which a frame falls short. */
function detailOf(stats: FrameStats): string {
  const { failedPages, pendingPages, dropped, coarsened, saturated } = stats;
  if (failedPages > 0) return `${counted(failedPages)} pages missing`;
  if (pendingPages > 0) return `${counted(pendingPages)} pages to come`;
  if (dropped > 0) return `${counted(dropped)} patches not drawn`;
  if (coarsened) return "buffers full";
  return saturated > 0 ? `${counted(saturated)} patches saturated` : "complete";
}
