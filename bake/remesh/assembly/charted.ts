import {
  add,
  addScaled,
  cross,
  dot,
  loadVec3,
  normalize,
  scale,
  sub,
  vec3,
  xOf,
  yOf,
} from "../../kernel/assembly/vec3.ts";
import { combine } from "../../maps/assembly/interpolation.ts";

/** The new mesh, cut into the charts of an atlas. A triangle is named by its first corner. */
export class Charted {
  /** As in glTF. */
  tangents: StaticArray<v128>;

  constructor(
    public positions: StaticArray<f32>,
    public normals: StaticArray<f32>,
    /** x and y in texels. */
    private places: StaticArray<f32>,
    public indices: StaticArray<i32>,
  ) {
    this.tangents = new StaticArray<v128>(positions.length / 3);
    this.findTangents();
  }

  placeOf(corner: i32): v128 {
    return vec3(
      this.places[2 * this.indices[corner]],
      this.places[2 * this.indices[corner] + 1],
      0,
    );
  }

  cornerAt(corner: i32): v128 {
    return loadVec3(this.positions, this.indices[corner]);
  }

  centroid(first: i32): v128 {
    return this.blend(this.positions, first, f32x4.splat(1.0 / 3));
  }

  doubleArea(first: i32): v128 {
    return cross(this.sideOf(first, 1), this.sideOf(first, 2));
  }

  blend(xyz: StaticArray<f32>, first: i32, weights: v128): v128 {
    const indices = this.indices, a = loadVec3(xyz, indices[first]);
    return combine(
      a,
      loadVec3(xyz, indices[first + 1]),
      loadVec3(xyz, indices[first + 2]),
      weights,
    );
  }

  /** What a normal map must hold, at a point with this `normal`, to give `direction`. */
  inTangentSpace(direction: v128, first: i32, weights: v128, normal: v128): v128 {
    const tangents = this.tangents, indices = this.indices, a = tangents[indices[first]];
    const blend = combine(a, tangents[indices[first + 1]], tangents[indices[first + 2]], weights);
    const green = scale(normalize(cross(normal, blend)), f32x4.extract_lane(a, 3));
    const red = normalize(cross(cross(normal, blend), normal));
    return vec3(dot(direction, red), dot(direction, green), max<f32>(dot(direction, normal), 0.05));
  }

  private sideOf(first: i32, corner: i32): v128 {
    return sub(this.cornerAt(first + corner), this.cornerAt(first));
  }

  /** Sums dP/du in xyz, and in w which way the chart is turned. */
  private findTangents(): void {
    const tangents = this.tangents, indices = this.indices;
    for (let first = 0; first < indices.length; first += 3) {
      const b = sub(this.placeOf(first + 1), this.placeOf(first));
      const c = sub(this.placeOf(first + 2), this.placeOf(first));
      const area = xOf(b) * yOf(c) - xOf(c) * yOf(b);
      const byU = addScaled(scale(this.sideOf(first, 1), yOf(c)), this.sideOf(first, 2), -yOf(b));
      const share = f32x4.replace_lane(scale(byU, Mathf.sign(area)), 3, -area);
      for (let k = first; k < first + 3; k++) {
        tangents[indices[k]] = add(tangents[indices[k]], share);
      }
    }
    for (let v = 0; v < tangents.length; v++) {
      const normal = loadVec3(this.normals, v), sum = tangents[v];
      let across = cross(normal, sum);
      if (dot(across, across) == 0) across = cross(normal, vec3(0.6, 0.64, 0.48));
      const handedness: f32 = f32x4.extract_lane(sum, 3) < 0 ? -1 : 1;
      tangents[v] = f32x4.replace_lane(normalize(cross(across, normal)), 3, handedness);
    }
  }
}
