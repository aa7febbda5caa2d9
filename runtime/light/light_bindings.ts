/** Group 3 of the shaders that light a surface: the lights, their shadow maps, and the sky. */
import { mat4d, vec3n } from "wgpu-matrix";
import type { Bounds, Vec3 } from "../../bundle/vector.ts";
import { groupLayout, groupOf, uniformBuffer } from "../buffers.ts";
import { DEPTH_FORMAT, type View } from "../camera.ts";
import type { Program } from "../passes/program.ts";
import { Records, sizeOf } from "../records.ts";
import { type Environment, hasBackdrop, isSoft, type Light, MAX_LIGHTS, type Rig } from "./rig.ts";
import {
  CASCADES,
  mapsOfLight,
  shadowSizeFor,
  type ShadowView,
  shadowViewsOf,
} from "./shadow_views.ts";
import { prefilter } from "./sky_cube.ts";

/** One map to draw, and its layer of the texture. */
export interface ShadowLayer extends ShadowView {
  layer: number;
}

/** A rig, set up for one frame. */
export interface Lit {
  rig: Rig;
  /** For each light. */
  shadows: ShadowLayer[][];
  /** The side of a shadow map. */
  size: number;
  /** The view that levels are chosen for. Positions are measured from its eye. */
  selectedFor: View;
  tolerancePx: number;
}

/** Lays out a rig's shadow maps. Each light keeps its layers, however many of them it uses. */
export function litFor(
  rig: Rig,
  scene: () => Bounds,
  frame: { view: View; size: { width: number; height: number }; tolerancePx: number },
): Lit {
  const { view, tolerancePx } = frame, size = shadowSizeFor(frame.size);
  const shadows = rig.lights.map((light, i) => {
    const first = layersOf(rig.lights.slice(0, i));
    const views = light.shadows ? shadowViewsOf(light, scene(), view, size) : [];
    return views.map((each, k) => ({ ...each, layer: first + k }));
  });
  return { rig, shadows, size, selectedFor: view, tolerancePx };
}

/** The shaders' overrides that a rig needs. */
export function lightConstants({ lights, environment }: Rig): Record<string, number> {
  const maskOf = (test: (light: Light) => boolean): number =>
    lights.reduce((mask, light, i) => mask | Number(test(light)) << i, 0);
  return {
    lightCount: lights.length,
    spotMask: maskOf(({ type }) => type === "spot"),
    shadowMask: maskOf(({ shadows }) => shadows),
    hasPanorama: Number(Boolean(environment.panorama)),
  };
}

/** The group's layout. WebGPU takes those that are made alike for the same. */
export function lightLayout(device: GPUDevice): GPUBindGroupLayout {
  return groupLayout(device, "lights", GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT, [
    { buffer: {} },
    { buffer: {} },
    { texture: { sampleType: "depth", viewDimension: "2d-array" } },
    { sampler: { type: "comparison" } },
    { texture: { viewDimension: "cube" } },
    { sampler: {} },
  ]);
}

/** Keeps its textures for as long as one frame's will do for the next. */
export class LightBindings {
  readonly #device: GPUDevice;
  readonly #lighting: GPUBuffer;
  readonly #lights: GPUBuffer;
  #shadowMaps?: GPUTexture;
  #sky?: { cube: GPUTexture; id?: string; program: Program };
  #group?: GPUBindGroup;
  /** The rig that the uniforms hold, if they are the same from any view. */
  #written?: Rig;

  constructor(device: GPUDevice) {
    this.#device = device;
    this.#lighting = uniformBuffer(device, "lighting", sizeOf("Lighting"));
    this.#lights = uniformBuffer(device, "lights", MAX_LIGHTS * sizeOf("Light"));
  }

  /** The texture that a frame's shadows are to be drawn into. */
  shadowMapsFor({ rig, size }: Lit): GPUTexture {
    const used = layersOf(rig.lights), side = used > 0 ? size : 1;
    // The OpenGL back end would take one layer for a plain texture, and six for a cube.
    const layers = Math.max(used + Number(used % 6 === 0), 2);
    if (this.#shadowMaps?.width !== side || this.#shadowMaps.depthOrArrayLayers !== layers) {
      this.#shadowMaps?.destroy();
      this.#shadowMaps = this.#device.createTexture({
        label: "shadow maps",
        size: [side, side, layers],
        format: DEPTH_FORMAT,
        usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING,
      });
      this.#group = undefined;
    }
    return this.#shadowMaps;
  }

  /** The group for a frame that is drawn through `view`. `program` is shaders/prefilter.wgsl. */
  bind(lit: Lit, view: View, program: Program): GPUBindGroup {
    const device = this.#device, { rig } = lit;
    const shadowMaps = this.shadowMapsFor(lit), cube = this.#skyFor(rig.environment, program);
    if (rig !== this.#written) this.#write(lit, view, cube);
    this.#written = isSoft(rig) && !hasBackdrop(rig) ? rig : undefined;

    const filters = { magFilter: "linear", minFilter: "linear", mipmapFilter: "linear" } as const;
    return this.#group ??= groupOf(device, "lights", lightLayout(device), [
      { buffer: this.#lighting },
      { buffer: this.#lights },
      shadowMaps.createView({ dimension: "2d-array" }),
      device.createSampler({ label: "shadows", compare: "greater-equal", ...filters }),
      cube.createView({ dimension: "cube" }),
      device.createSampler({ label: "sky", ...filters }),
    ]);
  }

  /** Frees the GPU's memory. */
  destroy(): void {
    for (const part of [this.#lighting, this.#lights, this.#shadowMaps, this.#sky?.cube]) {
      part?.destroy();
    }
  }

  #write({ rig, shadows, selectedFor, tolerancePx }: Lit, view: View, cube: GPUTexture): void {
    const device = this.#device;
    const { right, up, forward, tanHalfFov: [tanX, tanY] } = view;
    const lighting = Records.create("Lighting").set(0, {
      tolerancePx,
      focalPx: selectedFor.focalPx,
      skyIntensity: rig.environment.intensity * (rig.environment.panorama?.scale ?? 1),
      lastSkyLevel: cube.mipLevelCount - 1,
      skyFromWorld: mat4d.rotationY(-rig.environment.rotation * Math.PI / 180).subarray(0, 12),
      worldFromScreen: [vec3n.scale(right, tanX), vec3n.scale(up, tanY), forward]
        .flatMap((column) => [...column, 0]),
    });
    const lights = Records.create("Light", MAX_LIGHTS);
    rig.lights.forEach((light, i) => {
      lights.set(i, lightFields(light, selectedFor.eye));
      if (light.shadows) lights.set(i, shadowFields(shadows[i], selectedFor.eye));
    });
    device.queue.writeBuffer(this.#lighting, 0, lighting.bytes);
    device.queue.writeBuffer(this.#lights, 0, lights.bytes);
  }

  #skyFor({ panorama }: Environment, program: Program): GPUTexture {
    const old = this.#sky;
    if (old && old.id === panorama?.id && old.program === program) return old.cube;
    old?.cube.destroy();
    // With no panorama the binding is never read, but must still be filled.
    const usage = GPUTextureUsage.TEXTURE_BINDING;
    const cube = panorama
      ? prefilter(this.#device, program, panorama)
      : this.#device.createTexture({
        label: "no sky",
        size: [1, 1, 6],
        format: "rgba8unorm",
        usage,
      });
    this.#sky = { cube, id: panorama?.id, program };
    this.#group = undefined;
    return cube;
  }
}

function layersOf(lights: Light[]): number {
  return lights.reduce((sum, light) => sum + mapsOfLight(light), 0);
}

function lightFields(light: Light, eye: Vec3): Record<string, number | number[]> {
  const { color } = light;
  if (light.type === "directional") {
    return { color, place: vec3n.negate(unit(light.direction)) };
  }
  const backwards = vec3n.subtract(light.position, light.target);
  const [outer, inner] = [1, 1 - light.softness]
    .map((share) => Math.cos(share * light.angle * Math.PI / 180));
  const steepness = 1 / Math.max(inner - outer, 1e-6);
  return {
    color,
    place: vec3n.subtract(light.position, eye),
    backwards: unit(backwards),
    reach: vec3n.length(backwards),
    cone: [steepness, -outer * steepness],
  };
}

function shadowFields(maps: ShadowLayer[], eye: Vec3): Record<string, number | ArrayLike<number>> {
  const [{ view }] = maps;
  return {
    clipFromWorld: mat4d.translate(view.clipFromWorld, vec3n.subtract(eye, view.eye)),
    texelSize: 1 / view.focalPx,
    cascades: Array.from({ length: CASCADES }, (_, i) => maps[i] ?? maps[0])
      .flatMap(({ center, zoom, layer }) => [...center, zoom, layer]),
  };
}

/** The library's own takes a very short vector for none. */
function unit(vector: number[]): number[] {
  return vec3n.divScalar(vector, vec3n.length(vector));
}
