/** Scene files, and the cameras that go with them. */
export { cameraAlong } from "./camera_path.ts";
export type { AssetDescription, BakeRequest, SceneDescription } from "./description.ts";
export { frameBounds } from "./frame_bounds.ts";
export { parseScene } from "./parse_scene.ts";
