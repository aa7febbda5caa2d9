// Shapes as the files that exporters write. None has normals.

import { Document, WebIO } from "@gltf-transform/core";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Shape } from "../shapes.ts";

/** A file's name and contents. */
export type ModelFile = Record<string, string | Uint8Array>;

export function obj({ points, faces }: Shape): ModelFile {
  const vertices = points.map((point) => `v ${point.join(" ")}\n`);
  const polygons = faces.map((face) => `f ${face.map((v) => v + 1).join(" ")}\n`);
  return { "model.obj": vertices.join("") + polygons.join("") };
}

export function ply({ points, faces }: Shape): ModelFile {
  const lines = [
    "ply\nformat ascii 1.0",
    `element vertex ${points.length}`,
    ...["x", "y", "z"].map((axis) => `property double ${axis}`),
    `element face ${faces.length}\nproperty list uchar int vertex_indices\nend_header`,
    ...points.map((point) => point.join(" ")),
    ...faces.map((face) => `${face.length} ${face.join(" ")}`),
  ];
  return { "model.ply": lines.join("\n") + "\n" };
}

export function stl({ points, faces }: Shape): ModelFile {
  const view = new DataView(new ArrayBuffer(84 + 50 * faces.length));
  view.setUint32(80, faces.length, true);
  faces.forEach((face, i) =>
    face.flatMap((v) => points[v]).forEach((x, k) => view.setFloat32(96 + 50 * i + 4 * k, x, true))
  );
  return { "model.stl": new Uint8Array(view.buffer) };
}

/** One node, with a primitive of its own colour for each shape. */
export async function glb(
  shapes: Shape[],
  { doubleSided = false, translation = [0, 0, 0] as Vec3 } = {},
): Promise<ModelFile> {
  const document = new Document(), buffer = document.createBuffer(), mesh = document.createMesh();
  shapes.forEach(({ points, faces }, i) => {
    const positions = document.createAccessor("", buffer).setType("VEC3")
      .setArray(new Float32Array(points.flat()));
    const indices = document.createAccessor("", buffer).setArray(new Uint32Array(faces.flat()));
    const material = document.createMaterial().setDoubleSided(doubleSided).setMetallicFactor(0)
      .setBaseColorFactor(i % 2 ? [0.05, 0.1, 0.5, 1] : [0.8, 0.5, 0.2, 1]);
    mesh.addPrimitive(
      document.createPrimitive().setAttribute("POSITION", positions).setIndices(indices)
        .setMaterial(material),
    );
  });
  document.createScene().addChild(document.createNode().setMesh(mesh).setTranslation(translation));
  return { "model.glb": await new WebIO().writeBinary(document) };
}
