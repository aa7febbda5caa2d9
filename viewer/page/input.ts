/** Translates the browser's events into those that the controls take. */
import type { InputEvent } from "../controls.ts";

type Emit = (event: InputEvent) => void;

const BUTTONS = ["left", "middle", "right"] as const;
/** One notch of a wheel, by `deltaMode`: in pixels, lines and pages. */
const NOTCH = [100, 3, 1];
/** A trackpad's pinch comes as a wheel with Control, in far smaller amounts. */
const TRACKPAD_PINCH_GAIN = 6;
/** At this rate the picture grows as the fingers part. */
const STEPS_PER_DOUBLING = 4.25;

/** Calls `emit` for the rest of the page's life. */
export function listen(canvas: HTMLCanvasElement, emit: Emit): void {
  listenToKeys(canvas, emit);
  listenToPointers(canvas, emit);
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const gain = event.ctrlKey ? TRACKPAD_PINCH_GAIN : 1;
    emit({ type: "wheel", steps: -gain * event.deltaY / NOTCH[event.deltaMode] });
  }, { passive: false });
}

function listenToKeys(canvas: HTMLCanvasElement, emit: Emit): void {
  const held = new Set<string>();
  const release = (code: string): void => {
    if (held.delete(code)) emit({ type: "keyup", code });
  };
  // Tab is the viewer's only after a click on the picture. Whoever came by Tab leaves by it.
  canvas.addEventListener("pointerdown", () => canvas.classList.add("grabbed"));
  canvas.addEventListener("blur", () => canvas.classList.remove("grabbed"));

  addEventListener("keydown", (event) => {
    const { code, target } = event;
    // These are meant for the browser, and macOS reports no release while Command is down.
    if (event.ctrlKey || event.altKey || event.metaKey) return held.forEach(release);
    if (target !== canvas && target !== document.body) return;
    if (code === "Escape") return canvas.classList.remove("grabbed");
    if (code === "Tab") {
      if (event.shiftKey || !canvas.classList.contains("grabbed")) return;
      event.preventDefault();
    }
    if (event.repeat) return;
    held.add(code);
    emit({ type: "keydown", code });
  });
  addEventListener("keyup", ({ code }) => release(code));
  addEventListener("blur", () => held.forEach(release));
}

/** One finger drags as the left button does. Two pan and pinch. */
function listenToPointers(canvas: HTMLCanvasElement, emit: Emit): void {
  const down = new Map<number, { x: number; y: number; button: typeof BUTTONS[number] }>();
  canvas.addEventListener("pointerdown", ({ pointerId, clientX: x, clientY: y, button }) => {
    if (!BUTTONS[button]) return;
    canvas.setPointerCapture(pointerId);
    down.set(pointerId, { x, y, button: BUTTONS[button] });
  });
  for (const type of ["pointerup", "pointercancel", "lostpointercapture"] as const) {
    canvas.addEventListener(type, ({ pointerId }) => down.delete(pointerId));
  }
  canvas.addEventListener("pointermove", ({ pointerId, clientX: x, clientY: y, shiftKey }) => {
    const last = down.get(pointerId);
    if (!last) return;
    const other = down.values().find((pointer) => pointer !== last);
    const unit = canvas.clientHeight * down.size;
    const button = other || shiftKey ? "right" : last.button;
    emit({ type: "drag", button, dx: (x - last.x) / unit, dy: (y - last.y) / unit });
    if (other) {
      const spread = Math.hypot(x - other.x, y - other.y) /
        Math.hypot(last.x - other.x, last.y - other.y);
      const steps = STEPS_PER_DOUBLING * Math.log2(spread);
      if (Number.isFinite(steps)) emit({ type: "wheel", steps });
    }
    Object.assign(last, { x, y });
  });
}
