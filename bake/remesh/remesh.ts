/**
 * Perceptually guided remeshing (Qu and Meyer 2008, section 5): new vertices, spread by a density
 * that rises with curvature and falls with masking. docs/remesh.md has the steps.
 */
import { InputError } from "../../bundle/input_error.ts";
import type { Mesh } from "../mesh.ts";
import { mend } from "../patching/mend/mend.ts";
import { countTo } from "../sources/gather.ts";
import { withoutMaps } from "../sources/material.ts";
import { welded } from "../sources/weld.ts";
import { attributesAt } from "./interpolate.ts";
import { loadKernel, type RemeshKernel } from "./remesh_kernel.ts";
import { repaint } from "./repaint.ts";
import { atlasSizeFor, hasSeams, isTextured, isTinted } from "./seams.ts";
import { addMasking, type Shader } from "./signal.ts";

export interface RemeshOptions {
  /** How many to aim for. */
  vertices: number;
  /** The density goes with the curvature to this power. */
  curvatureGamma?: number;
  /** And with 1 / (1 + masking²) to this one. */
  perceptualGamma?: number;
  /** Gives the surface signal. Without it, nothing is masked. */
  shade?: Shader;
  /** The longer side of the signal's atlas, in texels. */
  signalSize?: number;
  /** That of new maps. Default: as fine as the source's, up to `MOST_DEFAULT_TEXTURE_SIZE`. */
  textureSize?: number;
  onStage?: (stage: string, fraction: number) => void;
}

export const REMESH_DEFAULTS = { curvatureGamma: 1, perceptualGamma: 1, signalSize: 768 };
export const MOST_DEFAULT_TEXTURE_SIZE = 2048;

export interface Remeshed {
  mesh: Mesh;
  /** Not counting the copies that seams and creases need. */
  vertices: number;
  /** Whether its maps were baked anew. */
  isRepainted: boolean;
}

/** A new mesh of the same topology and look. It has more vertices only if the topology needs them. */
export async function remesh(source: Mesh, options: RemeshOptions): Promise<Remeshed> {
  const {
    curvatureGamma = REMESH_DEFAULTS.curvatureGamma,
    perceptualGamma = REMESH_DEFAULTS.perceptualGamma,
    signalSize = REMESH_DEFAULTS.signalSize,
    shade,
    onStage,
  } = options;
  onStage?.("surface", 0);
  const frame = await loadKernel(source);
  connect(frame, source, options.vertices);
  if (shade && perceptualGamma > 0) {
    onStage?.("masking", 0.1);
    await addMasking(frame, source, shade, signalSize);
  }
  onStage?.("sampling", 0.5);
  const vertices = frame.kernel.exports.remesh(curvatureGamma, perceptualGamma);

  const isTorn = hasSeams(source), isRepainted = isTinted(source) || isTorn && isTextured(source);
  const mesh = takeMesh(frame, source, !isTorn && !isRepainted);
  if (!isRepainted) return { mesh, vertices, isRepainted };
  onStage?.("maps", 0.7);
  const size = options.textureSize ?? Math.min(atlasSizeFor(source), MOST_DEFAULT_TEXTURE_SIZE);
  return { mesh: await repaint(frame, source, mesh, size), vertices, isRepainted };
}

function connect({ kernel, putPoints, diagonal }: RemeshKernel, mesh: Mesh, budget: number): void {
  const count = mesh.indices.length / 3, { indices, cutFrom } = mend(welded(mesh), diagonal);
  const sources = countTo(indices.length / 3);
  sources.set(cutFrom, count);
  const arrays = [indices, sources, mesh.triangleMaterials ?? new Uint16Array(count)];
  const pointers = [putPoints(mesh.positions), ...arrays.map((values) => kernel.put(values))];
  if (!kernel.exports.connect(...pointers, budget)) {
    throw new InputError("none of its triangles has an area");
  }
}

function takeMesh({ kernel, takePoints }: RemeshKernel, source: Mesh, keepsUvs: boolean): Mesh {
  const { exports } = kernel, { origin, materials, triangleMaterials } = source;
  const positions = takePoints(exports.positions());
  const { uvs, secondUvs, colors } = attributesAt(
    source,
    positions,
    kernel.take(Uint32Array, exports.vertexSources()),
  );
  const faceSources = kernel.take(Uint32Array, exports.faceSources());
  return {
    origin,
    positions,
    normals: kernel.take(Float32Array, exports.normals()),
    indices: kernel.take(Uint32Array, exports.indices()),
    colors,
    ...keepsUvs && { uvs, secondUvs },
    materials: keepsUvs ? materials : materials.map((material) => withoutMaps(material)),
    triangleMaterials: triangleMaterials &&
      Uint16Array.from(faceSources, (t) => triangleMaterials[t]),
  };
}
