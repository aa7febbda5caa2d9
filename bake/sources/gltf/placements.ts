import {
  type mat4,
  MathUtils,
  type Mesh as GltfMesh,
  type Node,
  type Root,
  type vec3,
  type vec4,
} from "@gltf-transform/core";
import type { InstancedMesh } from "@gltf-transform/extensions";
import { mat4d } from "wgpu-matrix";

/** One appearance of a mesh in the scene. */
export interface Placement {
  mesh: GltfMesh;
  /** From the mesh to the world. */
  matrix: Float64Array;
  /** The same for each joint of a skin. Skinned vertices use these instead. */
  joints?: Float64Array[];
  morphWeights: number[];
}

/** Every mesh of the default scene, at rest. A file without a scene shows all that it has. */
export function listPlacements(root: Root): Placement[] {
  if (root.listNodes().length === 0) {
    return root.listMeshes().map((mesh) => ({
      mesh,
      matrix: mat4d.identity(),
      morphWeights: mesh.getWeights(),
    }));
  }
  const scene = root.getDefaultScene() ?? root.listScenes()[0];
  const nodes = new Set(
    scene?.listChildren() ?? root.listNodes().filter((it) => !it.getParentNode()),
  );
  // Iteration reaches what is added on the way, and a cycle adds nothing.
  for (const node of nodes) node.listChildren().forEach((child) => nodes.add(child));

  return [...nodes].flatMap((node) => {
    const mesh = node.getMesh();
    if (!mesh) return [];
    const morphWeights = node.getWeights().length > 0 ? node.getWeights() : mesh.getWeights();
    const joints = jointMatrices(node), world = node.getWorldMatrix();
    return instanceMatrices(node).map((instance) => (
      { mesh, matrix: mat4d.multiply(world, instance), joints, morphWeights }
    ));
  });
}

function jointMatrices(node: Node): Float64Array[] | undefined {
  const skin = node.getSkin();
  return skin?.listJoints().map((joint, i) => {
    const inverseBind = skin.getInverseBindMatrices()?.getElement(i, []) ?? mat4d.identity();
    return mat4d.multiply(joint.getWorldMatrix(), inverseBind);
  });
}

function instanceMatrices(node: Node): mat4[] {
  const batch = node.getExtension<InstancedMesh>("EXT_mesh_gpu_instancing");
  const read = <T extends number[]>(name: string, i: number, fallback: T) =>
    batch?.getAttribute(name)?.getElement(i, fallback) ?? fallback;
  return Array.from(
    { length: batch?.listAttributes()[0]?.getCount() ?? 1 },
    (_, i) =>
      MathUtils.compose(
        read<vec3>("TRANSLATION", i, [0, 0, 0]),
        read<vec4>("ROTATION", i, [0, 0, 0, 1]),
        read<vec3>("SCALE", i, [1, 1, 1]),
        Array(16) as mat4,
      ),
  );
}
