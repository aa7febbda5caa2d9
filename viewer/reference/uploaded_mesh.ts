import type { Mesh } from "../../bake/mesh.ts";
import type { Batch } from "./batches.ts";
import { type BoundMaterial, uploadMaterials } from "./materials.ts";
import { type Part, uploadParts } from "./parts.ts";
import type { Pipelines, Purpose, Variant } from "./pipelines.ts";
import type { Resources } from "./resources.ts";

/** How a mesh is drawn. Its back faces show only where its materials let them too. */
export type Style = Pick<Variant, "purpose" | "twoSided" | "backAlpha">;

/** A mesh on the GPU, with as much of its look as `purpose` reads. "full" serves for any. */
export class UploadedMesh {
  readonly #parts: Part[];
  readonly #materials: BoundMaterial[];

  constructor(
    resources: Resources,
    private readonly pipelines: Pipelines,
    mesh: Mesh,
    purpose: Purpose,
  ) {
    const shown = trimmedFor(purpose, mesh);
    this.#parts = uploadParts(resources, shown);
    this.#materials = uploadMaterials(resources, shown.materials, pipelines, Boolean(shown.uvs));
  }

  /** Draws a batch, in a pass that has its placements. */
  record(pass: GPURenderPassEncoder, { mirrored, count }: Batch, style: Style): void {
    for (const part of this.#parts) {
      const { group, maps, cutsOut, showsBack } = this.#materials[part.material];
      // A back that does not show still casts a shadow.
      const twoSided = style.twoSided && (showsBack || style.purpose === "shadow");
      const variant = { ...style, maps, cutsOut, mirrored, twoSided };
      pass.setPipeline(this.pipelines.get(part.layouts, variant));
      pass.setBindGroup(2, group);
      part.attributes.forEach((buffer, slot) => pass.setVertexBuffer(slot, buffer));
      pass.setIndexBuffer(part.indices, "uint32");
      pass.drawIndexed(3 * part.triangles, count);
    }
  }
}

function trimmedFor(purpose: Purpose, mesh: Mesh): Mesh {
  if (purpose === "full") return mesh;
  if (purpose === "plain") {
    const { origin, positions, normals, indices } = mesh;
    return { origin, positions, normals, indices, materials: [{ color: [1, 1, 1] }] };
  }
  const materials = mesh.materials.map(({ color, cutoff, cutoutMap, doubleSided }) => (
    { color, cutoff, cutoutMap, doubleSided }
  ));
  return { ...mesh, materials };
}
