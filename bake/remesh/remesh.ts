/**
 * Perceptually guided remeshing (Qu and Meyer 2008, section 5): new vertices, spread by a density
 * that rises with curvature and falls with masking. docs/remesh.md has the steps.
 */
import { InputError } from "../../bundle/input_error.ts";
import { lookOf } from "../maps/look.ts";
import type { Mesh } from "../mesh.ts";
import { withoutMaps } from "../sources/material.ts";
import { attributesAt, uprightTangents } from "./interpolate.ts";
import { loadKernel, type RemeshKernel } from "./remesh_kernel.ts";
import { repaint } from "./repaint.ts";
import { hasSeams, isTextured, isTinted } from "./seams.ts";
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
  /** That of new maps. Default: as `repaint` chooses. */
  textureSize?: number;
  onStage?: (stage: string, fraction: number) => void;
}

export const REMESH_DEFAULTS = { curvatureGamma: 1, perceptualGamma: 1, signalSize: 768 };

/** A kernel that stops with this much memory has run out of it. */
const NEARLY_FULL_BYTES = 3 * 2 ** 30;

export interface Remeshed {
  mesh: Mesh;
  /** Not counting the copies that seams and creases need. */
  vertices: number;
  /** How many tiny separate parts were left out. */
  specks: number;
  /** Whether its maps were baked anew. */
  isRepainted: boolean;
}

/** A new mesh of the same look and, but for specks, topology. Only that can need more vertices. */
export async function remesh(source: Mesh, options: RemeshOptions): Promise<Remeshed> {
  options.onStage?.("surface", 0);
  const frame = await loadKernel(source);
  try {
    return await remeshIn(frame, source, options);
  } catch (error) {
    const isFull = frame.kernel.exports.memory.buffer.byteLength > NEARLY_FULL_BYTES;
    if (!(isFull && error instanceof WebAssembly.RuntimeError)) throw error;
    throw new InputError("it needs over 4 GB; ask for fewer vertices, or simplify it first");
  }
}

async function remeshIn(
  frame: RemeshKernel,
  source: Mesh,
  options: RemeshOptions,
): Promise<Remeshed> {
  const {
    curvatureGamma = REMESH_DEFAULTS.curvatureGamma,
    perceptualGamma = REMESH_DEFAULTS.perceptualGamma,
    signalSize = REMESH_DEFAULTS.signalSize,
    shade,
    onStage,
  } = options;
  const regions = source.triangleMaterials ?? new Uint16Array(source.indices.length / 3);
  const specks = frame.kernel.exports.plan(frame.kernel.put(regions), options.vertices);
  if (shade && perceptualGamma > 0) {
    onStage?.("masking", 0.1);
    await addMasking(frame, source, shade, signalSize);
  }
  onStage?.("sampling", 0.5);
  const vertices = frame.kernel.exports.remesh(curvatureGamma, perceptualGamma);

  const isTorn = hasSeams(source);
  // Triangles that lie across two colours would leave a ragged line between them.
  const isRagged = isTorn && !frame.kernel.exports.keepsOutlines() && !lookOf(source).color;
  const isRepainted = isRagged || isTinted(source) || isTorn && isTextured(source);
  const mesh = takeMesh(frame, source, !isTorn && !isRepainted);
  if (!isRepainted) return { mesh, vertices, specks, isRepainted };
  onStage?.("maps", 0.7);
  return { mesh: await repaint(source, mesh, options.textureSize), vertices, specks, isRepainted };
}

function takeMesh({ kernel, takePoints }: RemeshKernel, source: Mesh, keepsUvs: boolean): Mesh {
  const { exports } = kernel, { origin, materials, triangleMaterials } = source;
  const positions = takePoints(exports.positions());
  const { uvs, secondUvs, tangents, colors } = attributesAt(
    source,
    positions,
    kernel.take(Uint32Array, exports.vertexSources()),
  );
  const normals = kernel.take(Float32Array, exports.normals());
  const faceSources = kernel.take(Uint32Array, exports.faceSources());
  return {
    origin,
    positions,
    normals,
    indices: kernel.take(Uint32Array, exports.indices()),
    colors,
    ...keepsUvs && { uvs, secondUvs, tangents: tangents && uprightTangents(tangents, normals) },
    materials: keepsUvs ? materials : materials.map((material) => withoutMaps(material)),
    triangleMaterials: triangleMaterials &&
      Uint16Array.from(faceSources, (t) => triangleMaterials[t]),
  };
}
