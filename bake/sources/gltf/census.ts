import { type GLTF, Primitive } from "@gltf-transform/core";
import { checkLimit } from "../limits.ts";
import { instanceAccessors, type NodeTree } from "./node_tree.ts";

const { TRIANGLES } = Primitive.Mode;

/** Refuses a scene that is too large, from its accessors' counts alone. */
export function checkSceneSize(json: GLTF.IGLTF, { shown }: NodeTree, path: string): void {
  const { accessors = [], meshes = [], nodes = [] } = json;
  const copies = meshes.map(() => 0);
  for (const node of shown.map((i) => nodes[i])) {
    const [instances] = instanceAccessors(node);
    if (node.mesh !== undefined) copies[node.mesh] += accessors[instances]?.count ?? 1;
  }

  let parts = 0, triangles = 0, vertices = 0;
  meshes.forEach(({ primitives = [] }, i) => {
    parts += copies[i] * Math.max(primitives.length, 1);
    for (const { attributes: { POSITION }, indices, mode = TRIANGLES } of primitives) {
      // The lower modes are points and lines.
      if (POSITION === undefined || mode < TRIANGLES) continue;
      const corners = accessors[indices ?? POSITION].count;
      triangles += copies[i] * (mode === TRIANGLES ? Math.floor(corners / 3) : corners - 2);
      vertices += copies[i] * Math.min(accessors[POSITION].count, corners);
    }
  });
  checkLimit(path, triangles, "triangles", "its scene has");
  checkLimit(path, vertices, "vertices", "its scene has");
  checkLimit(path, parts, "parts", "its scene has");
}
