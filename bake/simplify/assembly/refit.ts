// Moves a simplified mesh's vertices to fit the source, as in Hoppe et al. 1993: pairs of nearest
// points are found, and their gaps made least, in turn.
//
// A pair pulls only along its gap, so the surfaces slide on each other freely. Pairs that stay far
// apart gain weight at each step (Lawson 1961), which trades a little RMS for the greatest distance.

import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { resized } from "../../kernel/assembly/arrays.ts";
import { Quadrics } from "../../kernel/assembly/quadrics.ts";
import {
  add,
  addScaled,
  dot,
  length,
  loadVec3,
  normalize,
  sub,
} from "../../kernel/assembly/vec3.ts";
import { storeVec3, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";
import type { Effort } from "./effort.ts";
import { type Gaps, weightOf } from "./gaps.ts";
import { solve } from "./placement.ts";
import { squaredGap } from "../../kernel/assembly/projection.ts";
import type { Surface } from "./surface.ts";

const MOST_EMPHASIS: f32 = 300;
/** Holds a vertex from sliding, as a share of its stiffness. A seam that slides drags its texture. */
const DAMPING: f64 = 0.02, SEAM_DAMPING: f64 = 0.1;
/** No face turns further than this cosine from where it began, or from the faces round it. */
const LEAST_TURN_COSINE: f32 = 0.6;
/** One that began further from those may still go this much further. */
const LEAN_SLACK: f32 = 0.1;

export class Refit {
  private mesh: HalfedgeMesh;
  private pulls: StaticArray<v128>;
  private stiffness: Quadrics;
  /** For each face at the start: its normal, and that of the faces round it. */
  private normals: StaticArray<v128>;
  private ups: StaticArray<v128>;
  /** The positions before the last step. */
  private before: StaticArray<f32>;

  constructor(private surface: Surface, private gaps: Gaps, private effort: Effort) {
    const mesh = surface.mesh, normals = new StaticArray<v128>(mesh.faceCount);
    for (let face = 0; face < mesh.faceCount; face++) {
      normals[face] = normalize(mesh.areaVector(face));
    }
    for (let i = 0; i < gaps.count; i++) gaps.at(i).emphasis = 1;
    this.mesh = mesh;
    this.normals = normals;
    this.ups = smoothedNormals(mesh);
    this.pulls = new StaticArray<v128>(mesh.vertexCount);
    this.stiffness = new Quadrics(mesh.vertexCount);
    this.before = new StaticArray<f32>(mesh.positions.length);
  }

  /** A thorough refit measures every round, and keeps the best. */
  run(rounds: i32): void {
    const gaps = this.gaps, effort = this.effort, mesh = this.mesh;
    let best = resized<f32>(mesh.positions, mesh.positions.length), least = gaps.score;
    for (let round = 1; round <= rounds; round++) {
      for (let step = 0; step < effort.stepsPerRound; step++) {
        this.gatherPulls(gaps.farLimit(effort.farShare, effort.timesRms));
        this.move(effort.longestStep * gaps.worst);
        this.undoFolds();
      }
      if (round == rounds && !effort.isThorough) return;
      gaps.match(0);
      if (!(gaps.score < least)) continue;
      least = gaps.score;
      best = resized<f32>(mesh.positions, mesh.positions.length);
    }
    mesh.positions = best;
  }

  /** Gaps above `far` gain emphasis, and others lose it. It renews `gaps.worst`. */
  private gatherPulls(far: f32): void {
    const gaps = this.gaps,
      origin = this.mesh.origin,
      stiffness = this.stiffness,
      pulls = this.pulls;
    let worst: f32 = 0;
    stiffness.storage.fill(0);
    pulls.fill(f32x4.splat(0));
    for (let i = 0; i < gaps.count; i++) {
      const pair = gaps.at(i), way = pair.direction;
      const gap = dot(sub(pair.target, gaps.pointOf(pair)), way), ratio = abs(gap) / (far + 1e-20);
      const emphasis = pair.emphasis * (ratio > 1 ? ratio * ratio : sqrt(ratio));
      pair.emphasis = max<f32>(1, min<f32>(MOST_EMPHASIS, emphasis));
      worst = max(worst, abs(gap));
      for (let k = 0; k < 3; k++) {
        const v = origin[3 * pair.face + k], weight = pair.area * pair.emphasis * weightOf(pair, k);
        stiffness.addSquare(v, xOf(way), yOf(way), zOf(way), 0, weight);
        pulls[v] = addScaled(pulls[v], way, weight * gap);
      }
    }
    gaps.worst = worst;
  }

  /** Borders stay, so that they still fit what they met. */
  private move(longest: f32): void {
    const mesh = this.mesh, holds = this.surface.lines.holds;
    for (let v = 0; v < mesh.vertexCount; v++) {
      storeVec3(this.before, v, mesh.position(v));
      if (mesh.isBorder(v)) continue;
      const q = this.stiffness.at(v), pull = this.pulls[v];
      const damping = (holds[v] ? SEAM_DAMPING : DAMPING) * (q.xx + q.yy + q.zz) + 1e-60;
      const step = solve(q, damping, xOf(pull), yOf(pull), zOf(pull)), size = length(step);
      if (!(size > 0)) continue;
      storeVec3(
        mesh.positions,
        v,
        addScaled(mesh.position(v), step, min(this.effort.overshoot, longest / size)),
      );
    }
  }

  /** Takes back the step of every corner of a face that has turned too far. */
  private undoFolds(): void {
    const mesh = this.mesh;
    for (let isSettled = false; !isSettled;) {
      isSettled = true;
      for (let face = 0; face < mesh.faceCount; face++) {
        const normal = mesh.areaVector(face);
        const size = length(normal), first = this.normals[face], up = this.ups[face];
        const leastLean = min(LEAST_TURN_COSINE, dot(first, up) - LEAN_SLACK);
        if (dot(normal, first) > LEAST_TURN_COSINE * size && dot(normal, up) > leastLean * size) {
          continue;
        }
        for (let h = 3 * face; h < 3 * face + 3; h++) {
          const v = mesh.origin[h], old = loadVec3(this.before, v);
          if (squaredGap(old, mesh.position(v)) > 0) isSettled = false;
          storeVec3(mesh.positions, v, old);
        }
      }
    }
  }
}

function smoothedNormals(mesh: HalfedgeMesh): StaticArray<v128> {
  const origin = mesh.origin, sums = new StaticArray<v128>(mesh.vertexCount);
  const normals = new StaticArray<v128>(mesh.faceCount);
  for (let face = 0; face < mesh.faceCount; face++) {
    const normal = mesh.areaVector(face);
    for (let h = 3 * face; h < 3 * face + 3; h++) sums[origin[h]] = add(sums[origin[h]], normal);
  }
  for (let face = 0; face < mesh.faceCount; face++) {
    const h = 3 * face;
    normals[face] = normalize(add(add(sums[origin[h]], sums[origin[h + 1]]), sums[origin[h + 2]]));
  }
  return normals;
}
