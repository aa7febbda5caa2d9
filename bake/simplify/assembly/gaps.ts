// How far a simplified mesh and its source are apart: points of each, paired with their nearest on
// the other.

import { faceOf, type HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import { Bvh } from "../../compare/assembly/bvh.ts";
import { Nearest } from "../../compare/assembly/nearest.ts";
import { NONE } from "../../kernel/assembly/arrays.ts";
import { checkpoint } from "../../kernel/assembly/host.ts";
import { beginScratch, endScratch } from "../../kernel/assembly/scratch.ts";
import { cross, length, normalize, scale, sub, vec3 } from "../../kernel/assembly/vec3.ts";
import { blend, isInside, nearestWeights } from "../../kernel/assembly/projection.ts";

/** Below this distance, rounding would decide a gap's direction. */
const LEAST_GAP: f32 = 1e-6;
/** A mesh's area is shared among its vertices and its edges' middles, which get the rest. */
const VERTEX_SHARE: f32 = 0.25;
/** A corner with less weight than this at a point is not to blame for its distance. */
const LEAST_BLAME: f32 = 0.2;
/** A face near a gap of this share of the greatest may hide a greater one, and gets a lattice. */
const SUSPECT_SHARE: f32 = 0.4;
const LATTICE_STEPS = 5, LATTICE_POINTS = 18, MOST_EXTRAS_PER_FACE = 8;

@unmanaged
export class Pair {
  /** The point on the source. */
  target!: v128;
  /** Where on `face` the other point lies. */
  weights!: v128;
  /** The way that it must move to change the distance. */
  direction!: v128;
  face!: i32;
  area!: f32;
  distance!: f32;
  /** For whoever fits the mesh. */
  emphasis!: f32;
}

/** The source, or a mesh that is far nearer to it than the result will be. */
export class Reference {
  tree: Bvh;
  /** For each vertex. */
  areas: StaticArray<f32>;

  constructor(public mesh: HalfedgeMesh) {
    const areas = new StaticArray<f32>(mesh.vertexCount);
    for (let face = 0; face < mesh.faceCount; face++) {
      const third = length(mesh.areaVector(face)) / 6;
      for (let h = 3 * face; h < 3 * face + 3; h++) areas[mesh.origin[h]] += third;
    }
    this.tree = new Bvh(mesh.positions, mesh.origin);
    this.areas = areas;
  }
}

export class Gaps {
  count: i32 = 0;
  worst: f32 = 0;
  rms: f32 = 0;
  private storage: StaticArray<u8>;

  /** The reference's vertices come first, and then the mesh's vertices and edges. */
  constructor(public mesh: HalfedgeMesh, private reference: Reference, private isThorough: bool) {
    const forward = reference.mesh.vertexCount;
    let most = forward + mesh.vertexCount + i32(isThorough) * MOST_EXTRAS_PER_FACE * mesh.faceCount;
    for (let h = 0; h < 3 * mesh.faceCount; h++) most += i32(mesh.twin[h] < h);
    this.storage = new StaticArray<u8>(most * i32(offsetof<Pair>()));
    for (let v = 0; v < forward; v++) {
      const pair = this.at(this.count++);
      pair.target = reference.mesh.position(v);
      pair.area = reference.areas[v];
    }
    for (let h = 0; h < 3 * mesh.faceCount; h++) {
      const k = h % 3, sixth = length(mesh.areaVector(faceOf(h))) / 12, other = mesh.twin[h];
      if (mesh.outgoing[mesh.origin[h]] == h) {
        this.add(h, vec3(f32(k == 0), f32(k == 1), f32(k == 2)), 12 * VERTEX_SHARE * sixth);
      }
      if (other > h) continue;
      const beyond: f32 = other == NONE ? 0 : length(mesh.areaVector(faceOf(other))) / 12;
      const middle = vec3(f32(k != 1) / 2, f32(k != 2) / 2, f32(k != 0) / 2);
      this.add(h, middle, (sixth + beyond) * 2 * (1 - VERTEX_SHARE));
    }
    this.match(0);
    if (isThorough) this.lookCloser(most);
  }

  /** Less is better. */
  get score(): f32 {
    return this.isThorough ? this.worst : this.worst * this.rms;
  }

  /** A share of the greatest distance, and no less than some times the typical one. */
  farLimit(share: f32, timesRms: f32): f32 {
    return max(share * this.worst, timesRms * this.rms);
  }

  @inline
  at(i: i32): Pair {
    return changetype<Pair>(changetype<usize>(this.storage) + usize(i) * offsetof<Pair>());
  }

  /** A pair's point on the mesh, as its vertices are now. */
  @inline
  pointOf(pair: Pair): v128 {
    const mesh = this.mesh, origin = mesh.origin, first = 3 * pair.face;
    const a = mesh.position(origin[first]), b = mesh.position(origin[first + 1]);
    return blend(pair.weights, a, b, mesh.position(origin[first + 2]));
  }

  /** Finds each point's nearest again, from pair `first` on. */
  match(first: i32): void {
    checkpoint();
    const mesh = this.mesh, forward = this.reference.mesh.vertexCount, scratch = beginScratch();
    const onMesh = new Nearest(new Bvh(mesh.positions, mesh.origin));
    const onSource = new Nearest(this.reference.tree);
    let sum: f64 = 0, area: f64 = 0;
    if (first == 0) this.worst = 0;
    for (let i = first; i < this.count; i++) {
      const pair = this.at(i), isForward = i < forward, search = isForward ? onMesh : onSource;
      const point = isForward ? pair.target : this.pointOf(pair);
      const distance = search.distance(point), tree = search.tree, slot = search.slot;
      const a = tree.corner(slot, 0), b = tree.corner(slot, 1), c = tree.corner(slot, 2);
      const weights = nearestWeights(point, a, b, c), nearest = blend(weights, a, b, c);
      if (isForward) {
        pair.face = tree.triangle(slot);
        pair.weights = weights;
      } else pair.target = nearest;
      const isOver = isInside(weights) || distance < LEAST_GAP;
      pair.direction = normalize(isOver ? cross(sub(b, a), sub(c, a)) : sub(point, nearest));
      pair.distance = distance;
      sum += distance * distance * pair.area;
      area += pair.area;
      this.worst = max(this.worst, distance);
    }
    if (first == 0) this.rms = f32(sqrt(sum / area));
    endScratch(scratch);
  }

  /** For each vertex, the greatest distance on the faces round it. */
  worstRoundVertices(): StaticArray<f32> {
    const mesh = this.mesh, worst = new StaticArray<f32>(mesh.vertexCount);
    for (let i = 0; i < this.count; i++) {
      const pair = this.at(i);
      for (let k = 0; k < 3; k++) {
        const v = mesh.origin[3 * pair.face + k];
        if (weightOf(pair, k) > LEAST_BLAME) worst[v] = max(worst[v], pair.distance);
      }
    }
    return worst;
  }

  /** Over a hollow, the distance peaks between the samples. */
  private lookCloser(room: i32): void {
    const mesh = this.mesh, first = this.count, round = this.worstRoundVertices();
    const onFace = new StaticArray<f32>(mesh.faceCount);
    for (let i = 0; i < first; i++) {
      const pair = this.at(i);
      onFace[pair.face] = max(onFace[pair.face], pair.distance);
    }
    for (let h = 0; h < 3 * mesh.faceCount && this.count + LATTICE_POINTS <= room; h += 3) {
      const origin = mesh.origin, near = min(round[origin[h]], round[origin[h + 1]]);
      const suspicion = max(onFace[faceOf(h)], min(near, round[origin[h + 2]]));
      if (suspicion < SUSPECT_SHARE * this.worst) continue;
      const area = length(mesh.areaVector(faceOf(h))) / 3 / f32(LATTICE_POINTS);
      for (let i = 0; i < LATTICE_STEPS; i++) {
        for (let j = i32(i == 0); j < LATTICE_STEPS && i + j <= LATTICE_STEPS; j++) {
          const steps = vec3(f32(i), f32(j), f32(LATTICE_STEPS - i - j));
          this.add(h, scale(steps, 1.0 / f32(LATTICE_STEPS)), area);
        }
      }
    }
    this.match(first);
  }

  private add(h: i32, weights: v128, area: f32): void {
    const pair = this.at(this.count++);
    pair.face = faceOf(h);
    pair.weights = weights;
    pair.area = area;
  }
}

/** The weight of one corner of a pair's face. */
export function weightOf(pair: Pair, k: i32): f32 {
  return load<f32>(changetype<usize>(pair) + 4 * k, offsetof<Pair>("weights"));
}
