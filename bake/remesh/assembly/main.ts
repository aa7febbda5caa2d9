// The remeshing kernel's entry points, called in this order by ../remesher.ts.

import { filled, NONE, resized } from "../../kernel/assembly/arrays.ts";
import { length, loadVec3 } from "../../kernel/assembly/vec3.ts";
import { Soup } from "../../patching/assembly/manifold.ts";
import { Flipper } from "./delaunay.ts";
import { evenSpacing, setSpacing } from "./density.ts";
import { Draft } from "./draft.ts";
import { fillGaps } from "./fill.ts";
import { Ground } from "./ground.ts";
import { eraseCreases, markLines } from "./lines.ts";
import { Relaxer } from "./lloyd.ts";
import { refine } from "./refine.ts";
import { Sampler } from "./sampler.ts";
import { Surface } from "./surface.ts";
import { Wedges } from "./wedges.ts";

/** The longest edges of the ground, in spacings: to be sampled from, and to sum cells over. */
const SAMPLED_SPAN: f32 = 0.8;
const SUMMED_SPAN: f32 = 0.5;
/** Each refinement may add this many vertices for each one asked for, and a few more. */
const SPLITS_PER_VERTEX = 12;
const SPARE_SPLITS = 50000;
/** The share of the vertices that creases may take. */
const CREASE_SHARE: f32 = 0.75;
const ROUNDS = 4;
const STEPS_PER_ROUND = 5;

let budget = 0;
let surface!: Surface;
let ground!: Ground;
let wedges!: Wedges;

/** Takes a welded mesh that lies within -1..1. Returns whether it has any area. */
export function connect(
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
  regions: StaticArray<u16>,
  vertices: i32,
): bool {
  const manifold = new Soup(positions, indices).toManifold(false);
  budget = vertices;
  surface = new Surface();
  surface.vertexCount = manifold.vertexCount;
  surface.faceCount = manifold.faceCount;
  surface.reserve(manifold.vertexCount, 0);
  for (let v = 0; v < manifold.vertexCount; v++) surface.points[v] = loadVec3(manifold.positions, v);
  surface.outgoing = manifold.outgoing;
  surface.origin = manifold.origin;
  surface.twin = manifold.twin;
  surface.line = filled<i32>(manifold.twin.length, NONE);
  surface.source = resized<i32>(manifold.sourceFace, manifold.faceCount);

  let area: f32 = 0;
  for (let face = 0; face < surface.faceCount; face++) area += length(surface.areaVector(face));
  if (!(area > 0)) return false;
  surface.spacing.fill(evenSpacing(surface, budget));
  refineGround(SUMMED_SPAN);
  markLines(surface, regions, CREASE_SHARE * f32(budget));
  ground = new Ground(surface);
  return true;
}

/** `masking` has a value for each of the ground's faces. Returns how many vertices there are. */
export function remesh(masking: StaticArray<f32>, curvatureGamma: f32, perceptualGamma: f32): i32 {
  setSpacing(ground, masking, budget, curvatureGamma, perceptualGamma);
  refineGround(SAMPLED_SPAN);
  const draft = new Draft(surface), flipper = new Flipper(draft);
  const sampler = new Sampler(draft, flipper);
  sampler.thinTo(budget);
  if (draft.count > budget && eraseCreases(draft.mesh)) sampler.thinTo(budget);

  refineGround(SUMMED_SPAN);
  for (let v = 0; v < draft.mesh.vertexCount; v++) {
    if (draft.mesh.outgoing[v] == NONE) continue;
    draft.walker.walk(draft.seats[v], draft.mesh.points[v]);
    draft.seats[v] = draft.walker.face;
  }
  const relaxer = new Relaxer(draft, new Ground(surface));
  for (let round = 0; round < ROUNDS; round++) {
    if (round > 0) {
      if (draft.count <= budget) fillGaps(draft);
      sampler.thinTo(budget);
    }
    flipper.run();
    for (let step = 0; step < STEPS_PER_ROUND; step++) {
      relaxer.step();
      flipper.run();
    }
  }
  wedges = new Wedges(draft);
  return draft.count;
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

function refineGround(span: f32): void {
  refine(surface, span, SPLITS_PER_VERTEX * budget + SPARE_SPLITS);
}
