import { InputError } from "../../bundle/input_error.ts";
import { loadGlfw } from "./glfw.ts";

/** Why GLFW does not load, with how to install it. Undefined if it does. */
export function glfwFault(): string | undefined {
  try {
    loadGlfw();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

/** Whether there is a screen to open a window on. A `DISPLAY` that does not answer is none. */
export function hasDisplay(): boolean {
  const hasOwnDesktop = Deno.build.os === "windows" || Deno.build.os === "darwin";
  if (!hasOwnDesktop && !Deno.env.get("DISPLAY") && !Deno.env.get("WAYLAND_DISPLAY")) return false;
  // Without GLFW there is no asking it.
  return glfwFault() !== undefined || loadGlfw().glfwInit() !== 0;
}
