/** Translates GLFW's callbacks into the events that the controls take. */
import type { InputEvent } from "../controls.ts";
import { GLFW, type Glfw } from "./glfw.ts";

/** An input, or the system's request to paint the window again. */
export type WindowEvent = InputEvent | { type: "expose" };

const BUTTONS = ["left", "right", "middle"] as const;
const NAMED_KEYS: Record<number, string> = {
  45: "Minus",
  61: "Equal",
  256: "Escape",
  258: "Tab",
  333: "NumpadSubtract",
  334: "NumpadAdd",
  340: "ShiftLeft",
  344: "ShiftRight",
};
/** Control, Alt and Super: with these, a key is meant for the desktop. */
const SHORTCUT_MODIFIERS = 0b1110;

/** GLFW numbers the letter keys as ASCII capitals. */
function codeOf(key: number): string | undefined {
  return key >= 65 && key <= 90 ? `Key${String.fromCharCode(key)}` : NAMED_KEYS[key];
}

/** Calls `emit` from within `glfwPollEvents`, until the result is disposed of. */
export function listen(
  glfw: Glfw,
  window: Deno.PointerObject,
  emit: (event: WindowEvent) => void,
): DisposableStack {
  const callbacks = new DisposableStack();
  const on = (
    set: Glfw["glfwSetKeyCallback"],
    parameters: ("i32" | "f64")[],
    handler: (...values: number[]) => void,
  ) => {
    const callback = new Deno.UnsafeCallback(
      { parameters: ["pointer", ...parameters], result: "void" },
      (_window, ...values) => handler(...values as number[]),
    );
    set(window, callback.pointer);
    callbacks.defer(() => {
      set(window, null);
      callback.close();
    });
  };
  let button: typeof BUTTONS[number] | undefined;
  let cursor: [number, number] | undefined;
  const height = new Int32Array(1);

  // On losing the focus, GLFW itself releases whatever was held.
  on(glfw.glfwSetKeyCallback, ["i32", "i32", "i32", "i32"], (key, _scancode, action, modifiers) => {
    const code = codeOf(key);
    if (!code) return;
    if (action === GLFW.PRESS && !(modifiers & SHORTCUT_MODIFIERS)) emit({ type: "keydown", code });
    if (action === GLFW.RELEASE) emit({ type: "keyup", code });
  });
  on(glfw.glfwSetMouseButtonCallback, ["i32", "i32", "i32"], (index, action) => {
    button = action === GLFW.PRESS ? BUTTONS[index] : undefined;
  });
  on(glfw.glfwSetCursorPosCallback, ["f64", "f64"], (x, y) => {
    if (button && cursor) {
      glfw.glfwGetWindowSize(window, null, height);
      const unit = Math.max(height[0], 1);
      emit({ type: "drag", button, dx: (x - cursor[0]) / unit, dy: (y - cursor[1]) / unit });
    }
    cursor = [x, y];
  });
  on(glfw.glfwSetScrollCallback, ["f64", "f64"], (_x, steps) => emit({ type: "wheel", steps }));
  on(glfw.glfwSetWindowRefreshCallback, [], () => emit({ type: "expose" }));
  return callbacks;
}
