// The remeshing kernel's entry points, called in this order: `connect`, and then either those of
// ../remesh.ts from `plan` on, or those of ../repaint.ts from `createCharted` on.

import { filled, NONE } from "../../kernel/assembly/arrays.ts";
import { length, loadVec3 } from "../../kernel/assembly/vec3.ts";
import { Soup } from "../../collapse/assembly/manifold.ts";
import type { Coding } from "../../maps/assembly/coding.ts";
import type { Source } from "../../maps/assembly/mesh.ts";
import { Cells } from "./cells.ts";
import { Charted } from "./charted.ts";
import { Flipper } from "./delaunay.ts";
import { evenSpacing, setSpacing } from "./density.ts";
import { Draft } from "./draft.ts";
import { fillGaps } from "./fill.ts";
import { Ground } from "./ground.ts";
import { Layers } from "./layers.ts";
import { markLines } from "./lines.ts";
import { Relaxer } from "./lloyd.ts";
import { Masking, softenings } from "./masking.ts";
import { Painter } from "./painter.ts";
import { Projector } from "./projector.ts";
import { refine } from "./refine.ts";
import { Sampler } from "./sampler.ts";
import { dropSpecks } from "./specks.ts";
import { Surface } from "./surface.ts";
import { Wedges } from "./wedges.ts";

export {
  createBinding,
  createCoding,
  createMaterial,
  createSource,
  createTexture,
} from "../../maps/assembly/main.ts";

/** The longest edges of the ground, in spacings: to be sampled from, and to sum cells over. */
const SAMPLED_SPAN: f32 = 0.8;
const SUMMED_SPAN: f32 = 0.5;
/** Each refinement may add this many vertices for each one asked for, and a few more. */
const SPLITS_PER_VERTEX = 12;
const SPARE_SPLITS = 50000;
/** Creases are given up if, evenly sampled, they would need this many times the vertices. */
const CREASE_EXCESS: f32 = 2;
const ROUNDS = 4;
const STEPS_PER_ROUND = 9;
const STEPS_PER_FLOOD = 3;

let budget = 0;
let sourceCount = 0;
/** The spacing of an even mesh. The maps are smoothed over it. */
let spacing: f32 = 0;
let isOutlined = false;
let masking: Masking | null = null;
let surface!: Surface;
let ground!: Ground;
let wedges!: Wedges;

/**
 * Takes a welded mesh that lies within -1..1, and the source's triangle that each of its own is part
 * of. Returns whether it has any area.
 */
export function connect(
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
  sources: StaticArray<i32>,
  keepsWinding: bool,
): bool {
  const manifold = new Soup(positions, indices).toManifold(keepsWinding);
  surface = new Surface();
  surface.vertexCount = manifold.vertexCount;
  surface.faceCount = manifold.faceCount;
  surface.reserve(manifold.vertexCount, 0);
  for (let v = 0; v < manifold.vertexCount; v++) {
    surface.points[v] = loadVec3(manifold.positions, v);
  }
  surface.outgoing = manifold.outgoing;
  surface.origin = manifold.origin;
  surface.twin = manifold.twin;
  surface.line = filled<i32>(manifold.twin.length, NONE);
  surface.source = new StaticArray<i32>(manifold.faceCount);
  for (let f = 0; f < manifold.faceCount; f++) surface.source[f] = sources[manifold.sourceFace[f]];

  let area: f32 = 0;
  for (let face = 0; face < surface.faceCount; face++) area += length(surface.areaVector(face));
  return area > 0;
}

/**
 * Takes the material of each of the source's triangles, and how many vertices to aim for. Returns how
 * many specks it has left out.
 */
export function plan(regions: StaticArray<u16>, vertices: i32): i32 {
  budget = vertices;
  sourceCount = regions.length;
  const specks = dropSpecks(surface, evenSpacing(surface, budget), budget);
  spacing = evenSpacing(surface, budget);
  surface.spacing.fill(spacing);
  refineGround(SUMMED_SPAN);
  isOutlined = markLines(surface, regions, CREASE_EXCESS * f32(budget));
  ground = new Ground(surface);
  return specks;
}

export function soften(): StaticArray<f32> {
  return softenings(ground, spacing, sourceCount);
}

/** Says where the source lies in the masking maps. */
export function unfold(
  positions: StaticArray<f32>,
  places: StaticArray<f32>,
  indices: StaticArray<i32>,
  sources: StaticArray<i32>,
): void {
  masking = new Masking(ground, positions, places, indices, sources, sourceCount);
}

export function addMasking(
  map: StaticArray<f32>,
  covered: StaticArray<u8>,
  width: i32,
  eye: StaticArray<f32>,
): void {
  masking!.add(map, covered, width, loadVec3(eye, 0));
}

/** Returns how many vertices there are. */
export function remesh(curvatureGamma: f32, perceptualGamma: f32): i32 {
  const hiding = masking ? masking!.values(spacing) : new StaticArray<f32>(0);
  setSpacing(ground, hiding, spacing, budget, curvatureGamma, perceptualGamma);
  refineGround(SAMPLED_SPAN);
  const draft = new Draft(surface), flipper = new Flipper(draft);
  const sampler = new Sampler(draft, flipper);
  sampler.thinTo(budget);

  refineGround(SUMMED_SPAN);
  for (let v = 0; v < draft.mesh.vertexCount; v++) {
    if (draft.mesh.outgoing[v] == NONE) continue;
    draft.walker.walk(draft.seats[v], draft.mesh.points[v]);
    draft.seats[v] = draft.walker.face;
  }
  const relaxer = new Relaxer(draft, new Cells(draft, new Ground(surface)));
  for (let round = 0; round < ROUNDS; round++) {
    if (round > 0) {
      if (draft.count <= budget) fillGaps(draft);
      sampler.thinTo(budget);
    }
    flipper.run();
    for (let step = 0; step < STEPS_PER_ROUND; step++) {
      relaxer.step(step % STEPS_PER_FLOOD == 0);
      flipper.run();
    }
  }
  if (sampler.hasErasedCreases) isOutlined = false;
  wedges = new Wedges(draft);
  return draft.count;
}

/** Whether the new edges run along all the borders between materials. */
export function keepsOutlines(): bool {
  return isOutlined;
}

export function positions(): StaticArray<f32> {
  return wedges.positions;
}

export function normals(): StaticArray<f32> {
  return wedges.normals;
}

export function indices(): StaticArray<i32> {
  return wedges.indices;
}

export function vertexSources(): StaticArray<i32> {
  return wedges.vertexSources;
}

export function faceSources(): StaticArray<i32> {
  return wedges.faceSources;
}

export function createCharted(
  positions: StaticArray<f32>,
  normals: StaticArray<f32>,
  places: StaticArray<f32>,
  indices: StaticArray<i32>,
): Charted {
  return new Charted(positions, normals, places, indices);
}

/**
 * Fills those of the four `pictures` of `Layers` that are not null. `sheer` says which materials let
 * others show through. Returns the tangents.
 */
export function paint(
  source: Source,
  mesh: Charted,
  sheer: StaticArray<bool>,
  width: i32,
  height: i32,
  srgb: Coding,
  linear: Coding,
  pictures: StaticArray<StaticArray<u32> | null>,
): StaticArray<v128> {
  const color = pictures[0], finish = pictures[1], emission = pictures[2], relief = pictures[3];
  const layers = new Layers(width, height, srgb, linear, color, finish, emission, relief);
  const sheerFaces = new StaticArray<bool>(surface.faceCount);
  for (let face = 0; face < surface.faceCount; face++) {
    sheerFaces[face] = sheer[source.triangleMaterials[surface.source[face]]];
  }
  const painter = new Painter(new Projector(surface, mesh, sheerFaces), source, mesh, layers);
  for (let first = 0; first < mesh.indices.length; first += 3) painter.paint(first);
  layers.fillGutters();
  return mesh.tangents;
}

function refineGround(span: f32): void {
  refine(surface, span, SPLITS_PER_VERTEX * budget + SPARE_SPLITS);
}
