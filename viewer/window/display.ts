import { InputError } from "../../bundle/input_error.ts";
import { loadGlfw } from "./glfw.ts";

/** Whether there is a screen to open a window on. A `DISPLAY` that does not answer is none. */
export function hasDisplay(): boolean {
  const hasOwnDesktop = Deno.build.os === "windows" || Deno.build.os === "darwin";
  if (!hasOwnDesktop && !Deno.env.get("DISPLAY") && !Deno.env.get("WAYLAND_DISPLAY")) return false;
  try {
    return loadGlfw().glfwInit() !== 0;
  } catch (error) {
    // A screen but no GLFW: opening the window will say what to install.
    if (error instanceof InputError) return true;
    throw error;
  }
}
