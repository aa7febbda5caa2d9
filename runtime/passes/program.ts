/** Some shader files, joined into one module. WGSL has no imports. */
import { SHADER_CONSTANTS } from "../shader_constants.ts";
import type { ShaderName, Shaders } from "../shaders.ts";

/** What every pass shares. */
const COMMON: ShaderName[] = ["geometry", "records"];

/** What is wrong with a program, and where. */
export interface ShaderFault {
  file: ShaderName;
  line: number;
  cause: string;
}

/** A module that knows which file each of its lines is from. */
export class Program {
  readonly module: GPUShaderModule;
  readonly #files: ShaderName[];

  constructor(
    device: GPUDevice,
    label: string,
    private readonly shaders: Shaders,
    files: ShaderName[],
  ) {
    this.#files = [...files, ...COMMON];
    const code = [...this.#files.map((name) => shaders[name]), SHADER_CONSTANTS].join("\n");
    this.module = device.createShaderModule({ label, code });
  }

  /** Whether `shaders` would make the same module. */
  isFrom(shaders: Shaders): boolean {
    return this.#files.every((name) => shaders[name] === this.shaders[name]);
  }

  /** The compiler's first error, if it lies in one of the files. */
  async fault(): Promise<ShaderFault | undefined> {
    const { messages } = await this.module.getCompilationInfo();
    const error = messages.find(({ type }) => type === "error");
    if (!error?.lineNum) return;
    let line = error.lineNum;
    for (const file of this.#files) {
      const lines = this.shaders[file].split("\n").length;
      if (line <= lines) return { file, line, cause: causeIn(error.message) };
      line -= lines;
    }
  }
}

/** A compiler's message without its heading, or its excerpt, which counts the module's lines. */
export function causeIn(message: string): string {
  const lines = message.split("\n").map((line) => line.trim());
  const prose = lines.filter((line) => line && !/^(\d+ )?[┌│·]/.test(line));
  return prose.map((line) => line.replace(/^Shader .*? error: |^= /, "")).join("; ");
}
