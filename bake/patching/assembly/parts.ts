import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import {
  addScaled,
  cross,
  dot,
  length,
  loadVec3,
  normalize,
  storeVec3,
  sub,
  vec3,
  xOf,
  yOf,
  zOf,
} from "../../kernel/assembly/vec3.ts";
import { faceOf, type HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Soup } from "../../collapse/assembly/manifold.ts";

/** A part with no more faces than this gains nothing from levels. */
const SMALL_PART_FACES = 12;
/** A closed part can be no less than a tetrahedron. */
const LEAST_FACES = 4;
/** A height field steeper than this on average is sampled better by a map that follows it. */
const LEAST_PROJECTED_AREA: f64 = 0.5;

/** The connected parts of a mesh. */
export class Parts {
  /** Part p's faces are `faces[first[p]]` up to `faces[first[p + 1]]`. */
  private first: List<i32> = new List<i32>();
  private faces: List<i32>;

  constructor(private mesh: HalfedgeMesh) {
    const faces = new List<i32>(mesh.faceCount);
    this.faces = faces;
    const isSeen = filled<bool>(mesh.faceCount, false);
    for (let seed = 0; seed < mesh.faceCount; seed++) {
      if (isSeen[seed]) continue;
      isSeen[seed] = true;
      this.first.push(faces.length);
      faces.push(seed);
      for (let i = faces.length - 1; i < faces.length; i++) {
        for (let h = 3 * faces.at(i), end = h + 3; h < end; h++) {
          if (mesh.twin[h] == NONE || isSeen[faceOf(mesh.twin[h])]) continue;
          isSeen[faceOf(mesh.twin[h])] = true;
          faces.push(faceOf(mesh.twin[h]));
        }
      }
    }
    this.first.push(faces.length);
  }

  /** Marks the vertices of the parts that are kept as they are. */
  smallPartVertices(): StaticArray<bool> {
    const isSmall = new StaticArray<bool>(this.mesh.vertexCount);
    for (let p = 0; p + 1 < this.first.length; p++) {
      if (this.first.at(p + 1) - this.first.at(p) > SMALL_PART_FACES) continue;
      for (let i = 3 * this.first.at(p); i < 3 * this.first.at(p + 1); i++) {
        isSmall[this.corner(i)] = true;
      }
    }
    return isSmall;
  }

  /** About the fewest faces that decimation can leave, in all parts but one. */
  leastFaces(): i32 {
    let sum = 0;
    for (let p = 0; p + 1 < this.first.length; p++) {
      const faces = this.first.at(p + 1) - this.first.at(p);
      sum += faces > SMALL_PART_FACES ? LEAST_FACES : faces;
    }
    return max(sum - LEAST_FACES, 0);
  }

  /**
   * Marks the source faces of the parts that are open or inside out, so that their backs can be
   * seen from outside. Returns whether there are any.
   */
  markExposed(soup: Soup, isExposed: StaticArray<bool>): bool {
    let any = false;
    for (let p = 0; p + 1 < this.first.length; p++) {
      if (!this.isExposed(p, soup)) continue;
      any = true;
      for (let i = this.first.at(p); i < this.first.at(p + 1); i++) {
        isExposed[this.mesh.sourceFace[this.faces.at(i)]] = true;
      }
    }
    return any;
  }

  private isExposed(part: i32, soup: Soup): bool {
    const mesh = this.mesh, first = this.first.at(part), faces = this.first.at(part + 1) - first;
    const center = loadVec3(mesh.positions, this.corner(3 * first));
    let volume: f64 = 0, crowded = 0;
    for (let i = first; i < first + faces; i++) {
      if (soup.isOnOpening[this.faces.at(i)]) return true;
      crowded += i32(soup.isCrowded[this.faces.at(i)]);
      volume += dot(sub(loadVec3(mesh.positions, this.corner(3 * i)), center), this.areaVector(i));
    }
    // One layer of a doubled surface has its back covered by the other.
    if (crowded == faces) return false;
    // A speck of debris in a scan should not cost the whole model its back-face culling.
    return volume < 0 && (faces > SMALL_PART_FACES || 100 * faces > mesh.faceCount);
  }

  /**
   * The shape that the map into patch space should not distort: the surface itself, or for a height
   * field its shadow on the ground, since then nothing slides and every error is vertical.
   */
  guide(): StaticArray<f32> {
    const positions = this.mesh.positions, guide = StaticArray.slice<f32>(positions);
    for (let p = 0; p + 1 < this.first.length; p++) {
      const up = this.upOf(p);
      if (dot(up, up) == 0) continue;
      for (let i = 3 * this.first.at(p); i < 3 * this.first.at(p + 1); i++) {
        const point = loadVec3(positions, this.corner(i));
        storeVec3(guide, this.corner(i), addScaled(point, up, -dot(point, up)));
      }
    }
    return guide;
  }

  /** The direction over which a part is a height field, or zero. */
  private upOf(part: i32): v128 {
    let x: f64 = 0, y: f64 = 0, z: f64 = 0, area: f64 = 0;
    for (let i = this.first.at(part); i < this.first.at(part + 1); i++) {
      const normal = this.areaVector(i);
      x += xOf(normal);
      y += yOf(normal);
      z += zOf(normal);
      area += length(normal);
    }
    const none = vec3(0, 0, 0);
    if (!(sqrt(x * x + y * y + z * z) > LEAST_PROJECTED_AREA * area)) return none;
    // A terrain's mean normal leans with its border, so the nearest axis comes first.
    const most = max(abs(x), max(abs(y), abs(z)));
    const axis = normalize(vec3(f32(trunc(x / most)), f32(trunc(y / most)), f32(trunc(z / most))));
    if (this.allFace(part, axis)) return axis;
    const mean = normalize(vec3(f32(x / area), f32(y / area), f32(z / area)));
    return this.allFace(part, mean) ? mean : none;
  }

  private allFace(part: i32, up: v128): bool {
    for (let i = this.first.at(part); i < this.first.at(part + 1); i++) {
      const normal = this.areaVector(i);
      if (dot(normal, up) <= 0.01 * length(normal)) return false;
    }
    return true;
  }

  /** The vertex at corner `i` of the faces, in part order. */
  private corner(i: i32): i32 {
    return this.mesh.origin[3 * this.faces.at(i / 3) + i % 3];
  }

  private areaVector(i: i32): v128 {
    const positions = this.mesh.positions, h = 3 * this.faces.at(i);
    const a = loadVec3(positions, this.mesh.origin[h]);
    const b = loadVec3(positions, this.mesh.origin[h + 1]);
    return cross(sub(b, a), sub(loadVec3(positions, this.mesh.origin[h + 2]), a));
  }
}
