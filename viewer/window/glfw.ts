/** Finds GLFW 3.3 or later, and declares the part of it that the window uses. */
import { InputError } from "../../bundle/input_error.ts";

const setCallback = { parameters: ["pointer", "pointer"], result: "pointer" } as const;
const getSize = { parameters: ["pointer", "buffer", "buffer"], result: "void" } as const;
// A build of GLFW exports the native handles of its own platforms only.
const nativeWindow = { parameters: ["pointer"], result: "pointer", optional: true } as const;
const nativeDisplay = { parameters: [], result: "pointer", optional: true } as const;

const SYMBOLS = {
  glfwInit: { parameters: [], result: "i32" },
  glfwGetError: { parameters: ["buffer"], result: "i32" },
  glfwPollEvents: { parameters: [], result: "void" },
  glfwWindowHint: { parameters: ["i32", "i32"], result: "void" },
  glfwCreateWindow: {
    parameters: ["i32", "i32", "buffer", "pointer", "pointer"],
    result: "pointer",
  },
  glfwHideWindow: { parameters: ["pointer"], result: "void" },
  glfwWindowShouldClose: { parameters: ["pointer"], result: "i32" },
  glfwSetWindowTitle: { parameters: ["pointer", "buffer"], result: "void" },
  glfwGetWindowAttrib: { parameters: ["pointer", "i32"], result: "i32" },
  glfwGetWindowSize: getSize,
  glfwGetFramebufferSize: getSize,
  glfwSetKeyCallback: setCallback,
  glfwSetMouseButtonCallback: setCallback,
  glfwSetCursorPosCallback: setCallback,
  glfwSetScrollCallback: setCallback,
  glfwSetWindowRefreshCallback: setCallback,
  glfwGetX11Display: nativeDisplay,
  glfwGetX11Window: nativeWindow,
  glfwGetWaylandDisplay: nativeDisplay,
  glfwGetWaylandWindow: nativeWindow,
  glfwGetWin32Window: nativeWindow,
  glfwGetCocoaView: nativeWindow,
} as const;

/** GLFW's functions. */
export type Glfw = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

/** GLFW's constants. */
export const GLFW = { RELEASE: 0, PRESS: 1, NO_API: 0, ICONIFIED: 0x20002, CLIENT_API: 0x22001 };

const LIBRARIES: Partial<Record<typeof Deno.build.os, { names: string[]; install: string }>> = {
  darwin: {
    names: ["", "/opt/homebrew/lib/", "/usr/local/lib/", "/opt/local/lib/"]
      .map((folder) => `${folder}libglfw.3.dylib`),
    install: "brew install glfw",
  },
  windows: {
    names: ["glfw3.dll"],
    install: "vcpkg install glfw3, or take glfw3.dll from glfw.org, and put its folder on PATH",
  },
};
const UNIX_LIBRARY = {
  names: ["libglfw.so.3", "libglfw.so"],
  install: "sudo apt-get install libglfw3 (dnf and pacman call it glfw)",
};

let loaded: Glfw | undefined;

/** The system's GLFW, or the file that `TESSERA_GLFW` names. It stays loaded. */
export function loadGlfw(): Glfw {
  const { names, install } = LIBRARIES[Deno.build.os] ?? UNIX_LIBRARY;
  const chosen = Deno.env.get("TESSERA_GLFW");
  const candidates = chosen ? [chosen] : names;
  for (const name of candidates) {
    try {
      return loaded ??= Deno.dlopen(name, SYMBOLS).symbols;
    } catch (error) {
      if (error instanceof Deno.errors.NotCapable) throw error;
    }
  }
  throw new InputError(
    `Cannot open a window: GLFW (${candidates[0]}) did not load. To install it: ${install}`,
  );
}

/** GLFW's own words for its latest failure. */
export function lastError(glfw: Glfw): string {
  const address = new BigUint64Array(1);
  glfw.glfwGetError(address);
  const text = Deno.UnsafePointer.create(address[0]);
  return text ? Deno.UnsafePointerView.getCString(text) : "GLFW gave no reason";
}
