import { SHADERS, type Shaders } from "../shaders.ts";
import { DrawPipelines } from "./draw_pipelines.ts";
import { Program, type ShaderFault } from "./program.ts";
import { SelectionPass } from "./selection_pass.ts";

/** All that is compiled. It knows no scene, so one renderer after another can use it. */
export class Passes {
  readonly selection: SelectionPass;
  readonly drawing: DrawPipelines;
  readonly prefilter: Program;

  /** Only what differs from `earlier` is compiled again. */
  constructor(device: GPUDevice, readonly shaders: Shaders = SHADERS, earlier?: Passes) {
    this.selection = new SelectionPass(device, shaders, earlier?.selection);
    this.drawing = earlier?.drawing.program.isFrom(shaders)
      ? earlier.drawing
      : new DrawPipelines(device, shaders);
    this.prefilter = earlier?.prefilter.isFrom(shaders)
      ? earlier.prefilter
      : new Program(device, "prefilter", shaders, ["prefilter"]);
  }

  /** The first error that the compiler can put a line to. */
  async fault(): Promise<ShaderFault | undefined> {
    const programs = [...this.selection.programs, this.drawing.program, this.prefilter];
    return (await Promise.all(programs.map((program) => program.fault()))).find(Boolean);
  }
}
