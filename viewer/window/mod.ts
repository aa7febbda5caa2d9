/** The native window. */
export { hasDisplay } from "./display.ts";
export { runWindow, type WindowOptions } from "./run_window.ts";
