// Read from the JSON itself, so that a scene can be counted before anything is decoded, and because
// glTF-Transform splits a node's matrix into factors, which loses a shear.

import type { GLTF } from "@gltf-transform/core";
import { mat4d } from "wgpu-matrix";
import { cannotRead } from "../../../bundle/input_error.ts";

/** Where a file's nodes are, and which of them show. */
export interface NodeTree {
  /** From each node to the world. */
  worldMatrices: Float64Array[];
  /** The visible nodes of the default scene. A file without a scene shows all that it has. */
  shown: number[];
}

/** Walks the nodes of a file whose references are checked. */
export function readNodeTree(json: GLTF.IGLTF, path: string): NodeTree {
  const { nodes = [], scenes = [] } = json;
  const parents = new Map<number, number>();
  nodes.forEach(({ children = [] }, parent) => {
    for (const child of children) {
      const other = parents.get(child) ?? parent;
      if (other !== parent) {
        throw cannotRead(path, `node ${child} is a child of both node ${other} and node ${parent}`);
      }
      parents.set(child, parent);
    }
  });

  const descend = (tops: number[], passes: (node: GLTF.INode) => boolean): Set<number> => {
    const reached = new Set(tops.filter((i) => passes(nodes[i])));
    // Iteration reaches what is added on the way.
    for (const i of reached) {
      for (const child of nodes[i].children ?? []) if (passes(nodes[child])) reached.add(child);
    }
    return reached;
  };
  const roots = [...nodes.keys()].filter((i) => !parents.has(i));
  const worldMatrices = Array<Float64Array>(nodes.length);
  for (const i of descend(roots, () => true)) {
    const local = matrixOf(nodes[i]), parent = parents.get(i);
    worldMatrices[i] = parent === undefined ? local : mat4d.multiply(worldMatrices[parent], local);
  }
  const stray = worldMatrices.findIndex((matrix) => !matrix);
  if (stray >= 0) throw cannotRead(path, `the parents of node ${stray} form a circle`);

  const tops = scenes.length > 0 ? scenes[json.scene ?? 0].nodes ?? [] : roots;
  return { worldMatrices, shown: [...descend(tops, isVisible)] };
}

/** The matrix of a node or an instance, from whichever of these it has. */
export function matrixOf(
  { matrix, translation = [0, 0, 0], rotation = [0, 0, 0, 1], scale = [1, 1, 1] }: GLTF.INode,
): Float64Array {
  if (matrix) return mat4d.clone(matrix);
  return mat4d.setTranslation(mat4d.scale(mat4d.fromQuat(rotation), scale), translation);
}

/** The accessors that place a node's instances. None if it is not instanced. */
export function instanceAccessors({ extensions }: GLTF.INode): number[] {
  const batch = extensions?.EXT_mesh_gpu_instancing as GLTF.IMeshPrimitive | undefined;
  return Object.values(batch?.attributes ?? {});
}

function isVisible({ extensions }: GLTF.INode): boolean {
  return (extensions?.KHR_node_visibility as { visible?: boolean } | undefined)?.visible !== false;
}
