import { InputError } from "../../bundle/input_error.ts";
import { GLFW, lastError, loadGlfw } from "./glfw.ts";
import { listen, type WindowEvent } from "./input.ts";

/** What WebGPU needs to know of a window to draw into it. */
export type NativeHandles = Omit<
  ConstructorParameters<typeof Deno.UnsafeWindowSurface>[0],
  "width" | "height"
>;

const cString = (text: string) => new TextEncoder().encode(`${text}\0`);

/** A resizable GLFW window with no graphics context of its own. */
export class NativeWindow implements Disposable {
  readonly #glfw = loadGlfw();
  readonly #window: Deno.PointerObject;
  readonly #listeners: DisposableStack;
  readonly #events: WindowEvent[] = [];
  #title: string;

  constructor(title: string, width: number, height: number) {
    const glfw = this.#glfw;
    const failure = () => new InputError(`Cannot open a window: ${lastError(glfw)}`);
    if (!glfw.glfwInit()) throw failure();
    glfw.glfwWindowHint(GLFW.CLIENT_API, GLFW.NO_API);
    const window = glfw.glfwCreateWindow(width, height, cString(title), null, null);
    if (!window) throw failure();
    this.#window = window;
    this.#title = title;
    this.#listeners = listen(glfw, window, (event) => this.#events.push(event));
  }

  /** What has happened since the last call. Does not wait. */
  poll(): WindowEvent[] {
    this.#glfw.glfwPollEvents();
    return this.#events.splice(0);
  }

  /** Whether the desktop has asked the window to close. */
  get shouldClose(): boolean {
    return this.#glfw.glfwWindowShouldClose(this.#window) !== 0;
  }

  /** The size to draw at, in pixels, or nothing while minimised. */
  get size(): [number, number] | undefined {
    if (this.#glfw.glfwGetWindowAttrib(this.#window, GLFW.ICONIFIED)) return undefined;
    const [width, height] = [new Int32Array(1), new Int32Array(1)];
    this.#glfw.glfwGetFramebufferSize(this.#window, width, height);
    return width[0] > 0 && height[0] > 0 ? [width[0], height[0]] : undefined;
  }

  /** The window as the platform knows it. */
  get handles(): NativeHandles {
    const [glfw, window] = [this.#glfw, this.#window];
    if (glfw.glfwGetWin32Window) {
      const windowHandle = glfw.glfwGetWin32Window(window);
      return { system: "win32", windowHandle, displayHandle: win32Instance() };
    }
    if (glfw.glfwGetCocoaView) {
      const view = glfw.glfwGetCocoaView(window);
      return { system: "cocoa", windowHandle: view, displayHandle: view };
    }
    // GLFW 3.4 may hold both of these, and has a display only for the one in use.
    const x11 = glfw.glfwGetX11Display?.();
    if (x11) {
      return { system: "x11", windowHandle: glfw.glfwGetX11Window!(window), displayHandle: x11 };
    }
    const wayland = glfw.glfwGetWaylandDisplay?.();
    if (wayland) {
      const windowHandle = glfw.glfwGetWaylandWindow!(window);
      return { system: "wayland", windowHandle, displayHandle: wayland };
    }
    throw new InputError("Cannot open a window: this GLFW gives no native handle; install 3.4");
  }

  setTitle(title: string): void {
    if (title !== this.#title) this.#glfw.glfwSetWindowTitle(this.#window, cString(title));
    this.#title = title;
  }

  /** Hides rather than destroys: Deno frees a surface when it likes, and needs the window then. */
  [Symbol.dispose](): void {
    this.#listeners.dispose();
    this.#glfw.glfwHideWindow(this.#window);
    this.#glfw.glfwPollEvents();
  }
}

function win32Instance(): Deno.PointerValue {
  const kernel32 = Deno.dlopen("kernel32.dll", {
    GetModuleHandleW: { parameters: ["pointer"], result: "pointer" },
  });
  const instance = kernel32.symbols.GetModuleHandleW(null);
  kernel32.close();
  return instance;
}
