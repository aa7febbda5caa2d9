/** What the page says besides the picture. */
import type { BakeProgress } from "../live/host.ts";
import { byId, element, setText } from "./dom.ts";

/** `settled` is a picture that nothing is on its way to. `stopped` is final. */
export type PageState = "loading" | "drawing" | "settled" | "stopped";

const errorsByOrigin = { server: [] as string[], page: [] as string[], gpu: [] as string[] };
let shownErrors = "";

/** Sets `data-state` on the body, for scripts and styles. */
export function showState(state: PageState): void {
  const { dataset } = document.body;
  if (dataset.state === state || dataset.state === "stopped") return;
  dataset.state = state;
  byId("panel").hidden = state === "loading" || state === "stopped";
  byId("message").hidden = !byId("panel").hidden;
}

/** Puts a message in the picture's place for good. */
export function showEnd(message: string): void {
  if (document.body.dataset.state === "stopped") return;
  showState("stopped");
  setText("message", message);
}

/** Replaces the errors from one origin. */
export function showErrors(origin: keyof typeof errorsByOrigin, messages: string[]): void {
  errorsByOrigin[origin] = messages;
  const all = [...new Set(Object.values(errorsByOrigin).flat())];
  if (all.join("\n") === shownErrors) return;
  shownErrors = all.join("\n");
  byId("errors").replaceChildren(...all.map((message) => element("p", message, "card")));
  if (document.body.dataset.state !== "loading") return;
  setText("message", all.length > 0 ? "There is nothing to show yet." : "Loading…");
}

/** Shows an error unless its origin has one, from which it most likely follows. */
export function showFirstError(origin: keyof typeof errorsByOrigin, message: string): void {
  if (errorsByOrigin[origin].length === 0) showErrors(origin, [message]);
}

/** Shows a bar for each bake under way. */
export function showBakes(bakes: BakeProgress[]): void {
  byId("bakes").replaceChildren(...bakes.map(({ model, isRefining, stage, fraction }) => {
    const task = `${isRefining ? "Refining" : "Baking"} ${model.split(/[\\/]/).at(-1)}`;
    const card = element("label", `${task}: ${stage} (${Math.round(100 * fraction)}%)`, "card");
    card.append(Object.assign(document.createElement("progress"), { value: fraction }));
    return card;
  }));
}

/** Says whether the server is gone. Its bakes have gone with it. */
export function showOffline(isOffline: boolean): void {
  byId("offline").hidden = !isOffline;
  if (isOffline) showBakes([]);
}
