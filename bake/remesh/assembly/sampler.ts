// Samples the ground by its density: of all its vertices, those go that crowd another most. Each goes
// by an edge collapse, so the samples that remain are always joined into a mesh like the ground's.

import { Buckets, List, NONE } from "../../kernel/assembly/arrays.ts";
import { addScaled, dot, length, lerp, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { next } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Flipper } from "./delaunay.ts";
import type { Draft } from "./draft.ts";
import { collapse } from "./edits.ts";
import { eraseCreases, linesAt } from "./lines.ts";
import { nearestShare } from "./walker.ts";

/** Costs are in spacings. The limit starts here, and grows whenever little is left under it. */
const FIRST_LIMIT: f32 = 0.02;
const GROWTH: f32 = 1.3;
/** Past this, keeping the creases would starve the rest. */
const CREASE_LIMIT: f32 = 2.6;
const LAST_LIMIT: f32 = 64;
/** Longer edges stay, or a body would be given up to pay for specks that cannot shrink. */
const LONGEST: f32 = 2;
/** Straying from the ground costs this many times as much as crowding, so thin limbs survive. */
const LOSS_WEIGHT: f32 = 3;
/** And straying from a line this many times as much again, which keeps its corners. */
const LINE_WEIGHT: f32 = 2;
/** No collapse makes a triangle worse than this, unless it replaces one. */
const POOR: f32 = 0.1;
/** A pass takes its collapses in this many steps of cost. */
const RANKS = 256;

export class Sampler {
  hasErasedCreases: bool = false;
  private spokes: List<i32> = new List<i32>();
  private ring: List<i32> = new List<i32>();
  private edges: List<i32> = new List<i32>();
  private ranks: List<i32> = new List<i32>();
  /** What `choose` found: the end to remove, and what its heir would lose. */
  private leaver: i32 = NONE;
  private loss: f32 = 0;

  constructor(private draft: Draft, private flipper: Flipper) {}

  /** Collapses edges until `vertices` remain, or none can go. */
  thinTo(vertices: i32): void {
    const draft = this.draft;
    for (let limit = FIRST_LIMIT; draft.count > vertices && limit < LAST_LIMIT;) {
      const before = draft.count;
      this.pass(limit, vertices);
      if (before - draft.count > before / 100) this.flipper.sweep();
      if (before - draft.count <= before / 20) limit *= GROWTH;
      if (limit <= CREASE_LIMIT || draft.count <= vertices) continue;
      if (eraseCreases(draft.mesh)) this.hasErasedCreases = true;
    }
  }

  private pass(limit: f32, vertices: i32): void {
    const draft = this.draft, mesh = draft.mesh, faces = draft.liveFaces();
    const edges = this.edges, ranks = this.ranks;
    edges.length = ranks.length = 0;
    for (let i = 0; i < faces.length; i++) {
      for (let h = 3 * faces.at(i); h < 3 * faces.at(i) + 3; h++) {
        const span = mesh.twin[h] < h ? mesh.spanOf(h) : Infinity;
        if (!(span < min(limit, LONGEST))) continue;
        edges.push(h);
        ranks.push(i32(span / limit * f32(RANKS - 1)));
      }
    }
    const order = new Buckets(ranks.values, ranks.length, RANKS).items;
    for (let i = 0; i < order.length && draft.count > vertices; i++) {
      const h = edges.at(order[i]);
      // An edge that earlier collapses have stretched must wait for its new turn.
      if (mesh.origin[h] == NONE) continue;
      if (mesh.spanOf(h) / limit * f32(RANKS - 1) > f32(ranks.at(order[i]) + 2)) continue;
      if (this.choose(h, limit * mesh.spacingAlong(h) / LOSS_WEIGHT)) this.remove(h);
    }
  }

  /** Finds the end of an edge that loses less by going. Returns whether either may. */
  private choose(h: i32, mostLoss: f32): bool {
    const draft = this.draft, mesh = draft.mesh;
    let least: f32 = Infinity;
    for (let end = 0; end < 2; end++) {
      const v = mesh.origin[end == 0 ? h : next(h)], heir = mesh.otherEnd(h, v);
      const offLine = this.distanceToLines(h, v, heir);
      if (offLine > mostLoss) continue;
      const shape = draft.worstShape(v, heir);
      if (shape < POOR && shape < draft.worstShape(v, v)) continue;
      const loss = draft.losses[v] + max(offLine, draft.distanceToFan(mesh.points[v], v, heir));
      // Where the ground is flat, shape decides.
      const cost = loss - 0.1 * mostLoss * shape;
      if (loss > mostLoss || cost >= least) continue;
      least = cost;
      this.leaver = v;
      this.loss = loss;
    }
    return least < Infinity && this.keepsTopology(h);
  }

  /** From `v` to its lines once they lead to `heir`, weighted. Infinite if it may not leave so. */
  private distanceToLines(h: i32, v: i32, heir: i32): f32 {
    const mesh = this.draft.mesh, lines = linesAt(mesh, v, this.spokes), points = mesh.points;
    if (lines.length == 0) return 0;
    if (mesh.isBorder(v) && mesh.twin[h] != NONE) return Infinity;
    const a = sub(points[heir], points[v]);
    if (lines.length != 2 || mesh.line[h] == NONE) return LINE_WEIGHT * length(a);
    const far = mesh.otherEnd(lines.at(0), v) + mesh.otherEnd(lines.at(1), v) - heir;
    const b = sub(points[far], points[v]);
    return LINE_WEIGHT * length(lerp(a, b, nearestShare(a, b)));
  }

  /** The link condition: the ends share no neighbour but the edge's apexes. */
  private keepsTopology(h: i32): bool {
    const mesh = this.draft.mesh, a = mesh.origin[h], b = mesh.target(h), ring = this.ring;
    const spokes = mesh.spokesOf(a, this.spokes), isInner = mesh.twin[h] != NONE;
    ring.length = 0;
    for (let i = 0; i < spokes.length; i++) ring.push(mesh.otherEnd(spokes.at(i), a));
    mesh.spokesOf(b, spokes);
    let shared = 0, direct = 0;
    for (let i = 0; i < spokes.length; i++) {
      const u = mesh.otherEnd(spokes.at(i), b);
      if (u == a) direct++;
      else if (ring.includes(u)) shared++;
    }
    const apexes = isInner ? 2 : 1;
    // A tetrahedron and a lone triangle pass that test, but have nothing to spare.
    const isLeast = ring.length <= apexes + 1 && spokes.length <= apexes + 1 &&
      mesh.isBorder(a) == mesh.isBorder(b);
    const isPillow = isInner && mesh.apex(h) == mesh.apex(mesh.twin[h]);
    return direct == 1 && shared == apexes && !isLeast && !isPillow;
  }

  private remove(h: i32): void {
    const draft = this.draft, v = this.leaver, heir = draft.mesh.otherEnd(h, v);
    const normals = draft.normals, agreement = max<f32>(dot(normals[heir], normals[v]), 0);
    normals[heir] = normalize(addScaled(normals[heir], normals[v], 0.5 * agreement));
    draft.losses[heir] = max(draft.losses[heir], this.loss);
    collapse(draft.mesh, h, v);
    draft.count--;
  }
}
