import type { Kernel, Pointer } from "../kernel/kernel.ts";
import { type Mesh, WIDTHS } from "../mesh.ts";
import type { PatchedSurface, Piece } from "../patching/patched_surface.ts";
import { gather } from "../sources/gather.ts";

type Attribute = keyof typeof WIDTHS;

/**
 * Room in a kernel for any one piece, and for the corners of the source triangle under each of its
 * triangles. A worker then needs no copy of the mesh, and its heap does not grow as it works.
 */
export class PieceBuffers {
  readonly piece: Record<"uvs" | "positions" | "indices", Pointer>;
  /** None for an attribute that the mesh lacks. */
  readonly attributes = new Map<Attribute, Pointer>();
  readonly triangleMaterials: Pointer;

  constructor(
    private readonly kernel: Kernel<unknown>,
    private readonly mesh: Mesh,
    surface: PatchedSurface,
  ) {
    const vertices = longestRun(surface.firstVertex), triangles = longestRun(surface.firstTriangle);
    this.piece = {
      uvs: kernel.put(new Float64Array(2 * vertices)),
      positions: kernel.put(new Float32Array(3 * vertices)),
      indices: kernel.put(new Uint32Array(3 * triangles)),
    };
    this.triangleMaterials = kernel.put(new Uint16Array(triangles));
    for (const name of Object.keys(WIDTHS) as Attribute[]) {
      if (!mesh[name]) continue;
      this.attributes.set(name, kernel.put(new Float32Array(3 * triangles * WIDTHS[name])));
    }
  }

  /** Puts a piece at the start of the buffers. */
  fill({ uvs, positions, indices, sourceTriangles }: Piece): void {
    const { kernel, mesh } = this;
    kernel.view(Float64Array, this.piece.uvs).set(uvs);
    kernel.view(Float32Array, this.piece.positions).set(positions);
    kernel.view(Uint32Array, this.piece.indices).set(indices);

    const materials = kernel.view(Uint16Array, this.triangleMaterials);
    const vertices = new Uint32Array(indices.length);
    for (let t = 0; t < sourceTriangles.length; t++) {
      const source = sourceTriangles[t];
      materials[t] = mesh.triangleMaterials?.[source] ?? 0;
      for (let k = 0; k < 3; k++) vertices[3 * t + k] = mesh.indices[3 * source + k];
    }
    for (const [name, pointer] of this.attributes) {
      gather(mesh[name]!, WIDTHS[name], vertices, kernel.view(Float32Array, pointer));
    }
  }
}

function longestRun(starts: Uint32Array): number {
  return starts.reduce((most, start, i) => Math.max(most, (starts[i + 1] ?? start) - start), 0);
}
