/** The native window. */
export { glfwFault, hasDisplay } from "./display.ts";
export { runWindow, type WindowOptions } from "./run_window.ts";
