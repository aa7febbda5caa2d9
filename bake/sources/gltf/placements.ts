import type { Mesh as GltfMesh, Node, Root } from "@gltf-transform/core";
import type { InstancedMesh } from "@gltf-transform/extensions";
import { mat4d } from "wgpu-matrix";
import { matrixOf, type NodeTree } from "./node_tree.ts";

/** One appearance of a mesh in the scene. */
export interface Placement {
  mesh: GltfMesh;
  /** From the mesh to the world. */
  matrix: Float64Array;
  /** The same for each joint of a skin. Skinned vertices use these instead. */
  joints?: Float64Array[];
  morphWeights: number[];
}

/** Every mesh that shows, at rest. */
export function listPlacements(root: Root, { worldMatrices, shown }: NodeTree): Placement[] {
  const nodes = root.listNodes();
  const worldOf = new Map(nodes.map((node, i) => [node, worldMatrices[i]]));
  return shown.map((i) => nodes[i]).flatMap((node) => {
    const mesh = node.getMesh(), skin = node.getSkin();
    if (!mesh) return [];
    const morphWeights = node.getWeights().length > 0 ? node.getWeights() : mesh.getWeights();
    const joints = skin?.listJoints().map((joint, i) => {
      const inverseBind = skin.getInverseBindMatrices()?.getElement(i, []) ?? mat4d.identity();
      return mat4d.multiply(worldOf.get(joint)!, inverseBind);
    });
    return instanceMatrices(node).map((instance) => (
      { mesh, matrix: mat4d.multiply(worldOf.get(node)!, instance), joints, morphWeights }
    ));
  });
}

function instanceMatrices(node: Node): Float64Array[] {
  const batch = node.getExtension<InstancedMesh>("EXT_mesh_gpu_instancing");
  const read = (name: string, i: number) => batch?.getAttribute(name)?.getElement(i, []);
  return Array.from({ length: batch?.listAttributes()[0]?.getCount() ?? 1 }, (_, i) =>
    matrixOf({
      translation: read("TRANSLATION", i),
      rotation: read("ROTATION", i),
      scale: read("SCALE", i),
    }));
}
