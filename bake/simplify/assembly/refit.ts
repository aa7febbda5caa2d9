// Moves a simplified mesh's vertices to fit the source, as in Hoppe et al. 1993: pairs of nearest
// points are found, and their gaps made least, in turn.
//
// A pair pulls only along its gap, so the surfaces slide on each other freely. Pairs that stay far
// apart gain weight at each step (Lawson 1961), which trades a little RMS for the greatest distance.

import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { resized } from "../../kernel/assembly/arrays.ts";
import { Quadrics } from "../../kernel/assembly/quadrics.ts";
import { addScaled, dot, length, loadVec3, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { storeVec3, xOf, yOf, zOf } from "../../kernel/assembly/vec3.ts";
import { type Gaps, weightOf } from "./gaps.ts";
import { solve } from "./placement.ts";
import { squaredGap } from "./projection.ts";
import type { Surface } from "./surface.ts";
import { tuned } from "./tune.ts";

export class Refit {
  private mesh: HalfedgeMesh;
  private pulls: StaticArray<v128>;
  private stiffness: Quadrics;
  /** Of the faces at the start. */
  private normals: StaticArray<v128>;
  /** The positions before the last step. */
  private before: StaticArray<f32>;

  constructor(private surface: Surface, private gaps: Gaps) {
    const mesh = surface.mesh, normals = new StaticArray<v128>(mesh.faceCount);
    for (let face = 0; face < mesh.faceCount; face++) {
      normals[face] = normalize(mesh.areaVector(face));
    }
    for (let i = 0; i < gaps.count; i++) gaps.at(i).emphasis = 1;
    this.mesh = mesh;
    this.normals = normals;
    this.pulls = new StaticArray<v128>(mesh.vertexCount);
    this.stiffness = new Quadrics(mesh.vertexCount);
    this.before = new StaticArray<f32>(mesh.positions.length);
  }

  /** Leaves the mesh as it was in the best of some rounds, or at the start. */
  run(rounds: i32): void {
    const gaps = this.gaps, positions = this.mesh.positions;
    const best = resized<f32>(positions, positions.length);
    let least = gaps.score;
    for (let round = 0; round < rounds; round++) {
      for (let step = 0, worst = gaps.worst; step < i32(tuned(5)); step++) {
        worst = this.gatherPulls(max(f32(tuned(6)) * worst, f32(tuned(7)) * gaps.rms));
        this.move(f32(tuned(25)) * worst);
        this.undoFolds();
      }
      if (round == rounds - 1 && tuned(13) == 0) return;
      gaps.match();
      if (!(gaps.score < least)) continue;
      least = gaps.score;
      copy(best, positions);
    }
    copy(positions, best);
  }

  /** Gaps above `far` gain emphasis, and others lose it. Returns the greatest. */
  private gatherPulls(far: f32): f32 {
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
      pair.emphasis = max<f32>(1, min<f32>(f32(tuned(14)), emphasis));
      worst = max(worst, abs(gap));
      for (let k = 0; k < 3; k++) {
        const v = origin[3 * pair.face + k], weight = pair.area * pair.emphasis * weightOf(pair, k);
        stiffness.addSquare(v, xOf(way), yOf(way), zOf(way), 0, weight);
        pulls[v] = addScaled(pulls[v], way, weight * gap);
      }
    }
    return worst;
  }

  /** Borders stay, so that they still fit what they met. */
  private move(longest: f32): void {
    const mesh = this.mesh, holds = this.surface.lines.holds;
    copy(this.before, mesh.positions);
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (mesh.isBorder(v)) continue;
      const q = this.stiffness.at(v), pull = this.pulls[v];
      const damping = (holds[v] ? tuned(26) : tuned(8)) * (q.xx + q.yy + q.zz) + 1e-60;
      const step = solve(q, damping, xOf(pull), yOf(pull), zOf(pull)), size = length(step);
      if (!(size > 0)) continue;
      storeVec3(
        mesh.positions,
        v,
        addScaled(mesh.position(v), step, min(f32(tuned(9)), longest / size)),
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
        if (dot(normal, this.normals[face]) > f32(tuned(15)) * length(normal)) continue;
        for (let h = 3 * face; h < 3 * face + 3; h++) {
          const v = mesh.origin[h], old = loadVec3(this.before, v);
          if (squaredGap(old, mesh.position(v)) > 0) isSettled = false;
          storeVec3(mesh.positions, v, old);
        }
      }
    }
  }
}

function copy(to: StaticArray<f32>, from: StaticArray<f32>): void {
  memory.copy(changetype<usize>(to), changetype<usize>(from), from.length * sizeof<f32>());
}
