/** Where verification finds the source's points. */
import { splitLargeFaces } from "../../bake/maps/large_faces.ts";
import type { Mesh } from "../../bake/mesh.ts";
import type { BakeSettings } from "../../bake/options.ts";
import { patchMesh } from "../../bake/patching/patch_mesh.ts";
import { patchCount, pieceOf } from "../../bake/patching/patched_surface.ts";
import { patchingOptions } from "../../bake/prepare.ts";
import type { Bundle } from "../../bundle/bundle.ts";
import { InputError } from "../../bundle/input_error.ts";
import { type Level, SOURCE_FACTOR } from "../../bundle/level.ts";
import { PATCH_UNIT } from "../../bundle/pattern.ts";
import type { SourcePieces } from "./max_error.ts";
import type { WholeSource } from "./tier_error.ts";

/** From the source itself, cut again as the bake cut it. Nothing is rounded. */
export async function piecesOfMesh(source: Mesh, settings: BakeSettings): Promise<SourcePieces> {
  const { mesh } = splitLargeFaces(source);
  const surface = await patchMesh(mesh, patchingOptions(mesh, settings));
  const { shifts } = surface, count = patchCount(surface);
  return { origin: mesh.origin, shifts, count, piece: (patch) => pieceOf(surface, patch) };
}

/** From a bundle that comes without its source: its last levels, which are the source, rounded. */
export async function piecesOfBundle(bundle: Bundle): Promise<SourcePieces> {
  const { layout, grid } = bundle.header;
  if (layout === "paper") {
    throw new InputError(
      `Cannot compare ${bundle.name} with its source: a bundle in the paper layout does not hold ` +
        `it. Name the source in a scene, with "bake": { "layout": "paper" }`,
    );
  }
  const sources: Level[] = [];
  for (const page of bundle.pages("geometry").filter((page) => page.sourceTriangles > 0)) {
    for (const [patch, level] of await bundle.readGeometry(page)) {
      if (level.factor === SOURCE_FACTOR) sources[patch] = level;
    }
  }
  return {
    origin: grid.origin,
    // The bound is to the source itself, which may lie anywhere in a cell of the grid.
    rounding: grid.step * Math.sqrt(3) / 2,
    count: sources.length,
    piece: (patch) => ({
      uvs: new Float64Array(sources[patch].uvs).map((value) => value / PATCH_UNIT),
      positions: new Float64Array(sources[patch].positions).map((value) => value * grid.step),
      indices: sources[patch].indices,
    }),
  };
}

/** All the pieces as one mesh. */
export function joined({ origin, rounding, count, piece }: SourcePieces): WholeSource {
  const pieces = Array.from({ length: count }, (_, patch) => piece(patch));
  const total = (key: "positions" | "indices") => pieces.reduce((n, p) => n + p[key].length, 0);
  const positions = new Float32Array(total("positions"));
  const indices = new Uint32Array(total("indices"));
  let [vertices, corners] = [0, 0];
  for (const piece of pieces) {
    positions.set(piece.positions, 3 * vertices);
    indices.set(piece.indices.map((vertex) => vertices + vertex), corners);
    vertices += piece.positions.length / 3;
    corners += piece.indices.length;
  }
  return { origin, rounding, positions, indices };
}
