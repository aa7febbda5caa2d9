/**
 * Draws fields of very dense meshes with as few triangles as a pixel tolerance allows.
 *
 * {@linkcode bake} turns a model into a bundle, {@linkcode loadScene} opens a scene and bakes it on
 * demand, and {@linkcode createRenderer} draws it into a texture of your own WebGPU device.
 *
 * @module
 */
export { bake } from "./library/bake.ts";
export { createRenderer, loadScene } from "./library/scene.ts";
export { InputError } from "./bundle/input_error.ts";

export type { BakeOptions, BakeSettings } from "./bake/options.ts";
export type {
  FileSource,
  GeneratorSource,
  HeightmapSource,
  MeshSource,
} from "./bake/sources/source.ts";
export type { Bounds, Vec3 } from "./bundle/vector.ts";
export type { Geometry } from "./library/geometry.ts";
export type { WarningOptions } from "./library/host.ts";
export type { LoadOptions, Scene } from "./library/scene.ts";
export type { Camera } from "./runtime/camera.ts";
export type { DrawOptions, Metric, Shading } from "./runtime/draw_options.ts";
export type { FrameCounts } from "./runtime/frame_meter.ts";
export type { FrameOptions, FrameStats, Renderer, RendererOptions } from "./runtime/renderer.ts";
