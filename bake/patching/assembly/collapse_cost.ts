// Which half-edge collapses are allowed, and what they cost.

import { NONE } from "../../kernel/assembly/arrays.ts";
import { cross, dot, length, loadVec3, normalize, sub } from "../../kernel/assembly/vec3.ts";
import { type HalfedgeMesh, next, previous } from "./halfedge_mesh.ts";
import { Quadrics } from "../../kernel/assembly/quadrics.ts";

/** Moving costs a little even along a plane, which keeps flat regions' patches compact. */
const DISTANCE_SHARE: f64 = 2e-4;
/** How much more a border's outline weighs than the surface beside it. */
const BORDER_WEIGHT: f64 = 4;
/** Triangles worse than this (1 is equilateral) make poor patches, and cost more. */
const GOOD_QUALITY: f32 = 0.5;
/** A face that turns further than this cosine is close to folding over. */
const LEAST_TURN_COSINE: f32 = 0.25;
/** Folds are a last resort, not forbidden: only the patches' shapes depend on them. */
const FOLD_PENALTY: f64 = 100;
/** The most faces that a vertex may gather. Round handles, more would make very wide corners. */
const INNER_FAN = 10;
const BORDER_FAN = 6;

export class CollapseCost {
  private quadrics: Quadrics;
  private marks: StaticArray<i32>;
  private mark: i32 = 0;

  constructor(private mesh: HalfedgeMesh, private guide: StaticArray<f32>) {
    const quadrics = new Quadrics(mesh.vertexCount);
    this.quadrics = quadrics;
    this.marks = new StaticArray<i32>(mesh.vertexCount);
    for (let h = 0; h < 3 * mesh.faceCount; h++) {
      const v = mesh.origin[h], point = loadVec3(mesh.positions, v);
      const edge = sub(loadVec3(mesh.positions, mesh.target(h)), point);
      const normal = cross(edge, sub(loadVec3(mesh.positions, mesh.apex(h)), point));
      quadrics.addPlane(v, normalize(normal), point, length(normal));
      if (mesh.twin[h] != NONE) continue;
      const outward = normalize(cross(edge, normal)), weight = BORDER_WEIGHT * dot(edge, edge);
      quadrics.addPlane(v, outward, point, weight);
      quadrics.addPlane(mesh.target(h), outward, point, weight);
    }
    for (let v = 0; v < mesh.vertexCount; v++) {
      quadrics.addPoint(v, loadVec3(mesh.positions, v), DISTANCE_SHARE);
    }
  }

  noteCollapse(v: i32, kept: i32): void {
    this.quadrics.merge(kept, v);
  }

  /** The squared error of moving `v` onto `kept`. */
  @inline
  error(v: i32, kept: i32): f64 {
    return this.quadrics.meanSquaredDistance(v, loadVec3(this.mesh.positions, kept));
  }

  /** A factor of at least 1 for the slivers and folds that the move would make. */
  penalty(v: i32, kept: i32): f64 {
    const mesh = this.mesh, guide = this.guide, first = mesh.outgoing[v];
    const from = loadVec3(guide, v), to = loadVec3(guide, kept);
    let worst = GOOD_QUALITY, folds = false;
    for (let h = first; h != NONE; h = mesh.around(h, first)) {
      if (mesh.target(h) == kept || mesh.apex(h) == kept) continue;
      const a = loadVec3(guide, mesh.target(h)), b = loadVec3(guide, mesh.apex(h));
      const rim = sub(b, a), toA = sub(a, to), toB = sub(b, to);
      const before = cross(sub(a, from), rim), after = cross(toA, rim), area = length(after);
      const squares = dot(rim, rim) + dot(toA, toA) + dot(toB, toB);
      worst = min(worst, squares > 0 ? 2 * sqrt<f32>(3) * area / squares : 0);
      if (dot(before, after) < LEAST_TURN_COSINE * length(before) * area) folds = true;
    }
    const sliver: f64 = GOOD_QUALITY / max<f32>(worst, 0.01);
    return sliver * sliver * (folds ? FOLD_PENALTY : 1);
  }

  /** Whether merging `v` along `edge` leaves a manifold with the same topology and no chord. */
  isAllowed(edge: i32, v: i32): bool {
    const mesh = this.mesh, marks = this.marks, other = mesh.twin[edge];
    const kept = mesh.origin[edge] + mesh.target(edge) - v;
    const left = mesh.apex(edge), right = other == NONE ? NONE : mesh.apex(other);
    if (left == right) return false;
    if (other == NONE && (mesh.twin[next(edge)] == NONE || mesh.twin[previous(edge)] == NONE)) {
      return false;
    }

    const mark = ++this.mark, couldMakeChord = other != NONE && mesh.isBorder(kept);
    let faces = 0, facesOnEdge = 0;
    for (let first = mesh.outgoing[v], h = first; h != NONE; h = mesh.around(h, first)) {
      const a = mesh.target(h), b = mesh.apex(h);
      if (couldMakeChord && a != kept && a != left && a != right && mesh.isBorder(a)) return false;
      marks[a] = mark;
      marks[b] = mark;
      faces++;
      if (a == kept || b == kept) facesOnEdge++;
    }
    const edgeFaces = other == NONE ? 1 : 2;
    if (facesOnEdge != edgeFaces) return false;

    // The link condition: the ends share no neighbours but the edge's apexes.
    let shared = 0, keptFaces = 0;
    for (let first = mesh.outgoing[kept], h = first; h != NONE; h = mesh.around(h, first)) {
      if (marks[mesh.target(h)] == mark) shared++;
      if (mesh.twin[previous(h)] == NONE && marks[mesh.apex(h)] == mark) shared++;
      keptFaces++;
    }
    const facesAfter = faces + keptFaces - 2 * edgeFaces;
    if (mesh.isBorder(kept)) return shared == edgeFaces && facesAfter <= max(keptFaces, BORDER_FAN);
    // With two faces left, this was a tetrahedron.
    return shared == edgeFaces && facesAfter > 2 && facesAfter <= max(keptFaces, INNER_FAN);
  }
}
