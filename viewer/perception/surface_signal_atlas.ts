import { mat4 } from "wgpu-matrix";
import type { Unfolded } from "../../bake/remesh/unfold.ts";
import { DEPTH_FORMAT, DEPTH_TEST, type View } from "../../runtime/camera.ts";
import { lightConstants } from "../../runtime/light/light_bindings.ts";
import type { Rig } from "../../runtime/light/rig.ts";
import { LIGHT_FILES } from "../../runtime/passes/draw_pipelines.ts";
import { Program } from "../../runtime/passes/program.ts";
import { SHADERS } from "../../runtime/shaders.ts";
import reference from "../../shaders/reference.wgsl" with { type: "text" };
import signal from "../../shaders/signal.wgsl" with { type: "text" };
import { createTarget, readPixels } from "../picture.ts";
import { Canvas } from "../reference/canvas.ts";
import { type BoundMaterial, uploadMaterials } from "../reference/materials.ts";
import { type Part, uploadParts } from "../reference/parts.ts";
import type { Pipelines } from "../reference/pipelines.ts";
import type { Resources } from "../reference/resources.ts";

/** The vertex buffer that shaders/signal.wgsl has beyond the reference's. */
const TEXELS: GPUVertexBufferLayout = {
  arrayStride: 3 * Float32Array.BYTES_PER_ELEMENT,
  attributes: [{ shaderLocation: 6, offset: 0, format: "float32x3" }],
};

/** Draws an unfolded mesh into its atlas, with the reference's fragment shader. */
export class AtlasPainter {
  readonly #parts: Part[];
  readonly #materials: BoundMaterial[];
  readonly #module: GPUShaderModule;
  readonly #compiled = new Map<string, GPURenderPipeline>();
  readonly #color: GPUTexture;
  readonly #depth: GPUTexture;

  constructor(
    private readonly resources: Resources,
    private readonly pipelines: Pipelines,
    private readonly rig: Rig,
    { mesh, places, width, height }: Unfolded,
  ) {
    const { device } = resources, { origin, indices, materials, triangleMaterials } = mesh;
    // The same triangles are cut into the same parts, so these positions line up with the mesh's.
    const flat = {
      origin,
      indices,
      materials,
      triangleMaterials,
      positions: places,
      normals: places,
    };
    const texels = uploadParts(resources, flat).map(({ attributes }) => attributes[0]);
    this.#parts = uploadParts(resources, mesh).map((part, i) => (
      { ...part, attributes: [...part.attributes, texels[i]], layouts: [...part.layouts, TEXELS] }
    ));
    this.#materials = uploadMaterials(resources, materials, pipelines, Boolean(mesh.uvs));
    const shaders = { ...SHADERS, draw: `${reference}\n${signal}` };
    this.#module = new Program(device, "signal", shaders, ["draw", ...LIGHT_FILES]).module;
    this.#color = resources.adopt(createTarget(device, width, height));
    this.#depth = resources.texture({
      label: "signal depth",
      size: [width, height],
      format: DEPTH_FORMAT,
      usage: GPUTextureUsage.RENDER_ATTACHMENT,
    });
  }

  /** sRGB, as seen from the view's eye. Where there is no surface, all four bytes are 0. */
  draw(
    view: View,
    placement: Float32Array<ArrayBuffer>,
    lights: GPUBindGroup,
  ): Promise<Uint8Array> {
    const color = this.#color, clipFromWorld = mat4.ortho(0, color.width, color.height, 0, -1, 1);
    const canvas = new Canvas(
      this.resources,
      this.pipelines,
      { ...view, clipFromWorld },
      this.#depth.createView(),
      { color: color.createView(), lights, background: [0, 0, 0, 0] },
    );
    canvas.submit((pass) => {
      for (const part of this.#parts) {
        pass.setPipeline(this.#pipelineFor(part));
        pass.setBindGroup(2, this.#materials[part.material].group);
        part.attributes.forEach((buffer, slot) => pass.setVertexBuffer(slot, buffer));
        pass.setIndexBuffer(part.indices, "uint32");
        pass.drawIndexed(3 * part.triangles);
      }
    }, placement);
    return readPixels(this.resources.device, color);
  }

  #pipelineFor({ material, layouts: buffers }: Part): GPURenderPipeline {
    const { device, layouts } = this.pipelines, { maps, cutsOut } = this.#materials[material];
    const key = `${maps} ${cutsOut}`;
    const pipeline = this.#compiled.get(key) ?? device.createRenderPipeline({
      label: "signal",
      layout: device.createPipelineLayout({ label: "signal", bindGroupLayouts: layouts }),
      vertex: { module: this.#module, entryPoint: "unfold", buffers },
      fragment: {
        module: this.#module,
        entryPoint: "full",
        constants: { maps, cutsOut: Number(cutsOut), ...lightConstants(this.rig) },
        targets: [{ format: this.#color.format }],
      },
      depthStencil: DEPTH_TEST,
    });
    this.#compiled.set(key, pipeline);
    return pipeline;
  }
}
