import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import { storeVec3 } from "../../kernel/assembly/vec3.ts";
import { AtlasReader } from "./atlas.ts";
import type { Surface } from "./surface.ts";

/** A result as the host takes it, with a vertex for each pair of wedges that a corner has. */
export class Level {
  positions: StaticArray<f32>;
  normals: StaticArray<f32>;
  /** For each vertex, the atlas's values. */
  rows: StaticArray<f32>;
  indices: StaticArray<i32>;
  /** For each triangle, the source's that it is the rest of. */
  triangles: StaticArray<i32>;

  /** The surface must be a fresh copy. */
  constructor(surface: Surface) {
    const mesh = surface.mesh, charts = surface.charts, shades = surface.shades;
    const indices = new StaticArray<i32>(3 * mesh.faceCount), corners = number(surface, indices);
    const count = corners.length, width = charts ? charts.atlas.width : 0;
    const positions = new StaticArray<f32>(3 * count), normals = new StaticArray<f32>(3 * count);
    const rows = new StaticArray<f32>(width * count), wedgeNormals = shades.normals();
    for (let v = 0; v < count; v++) {
      storeVec3(positions, v, mesh.position(mesh.origin[corners[v]]));
      storeVec3(normals, v, wedgeNormals[shades.at(corners[v])]);
    }
    if (charts && width > 0) {
      const reader = new AtlasReader(charts.atlas);
      for (let v = 0; v < count; v++) {
        reader.seek(mesh.position(mesh.origin[corners[v]]), charts.seeds[charts.at(corners[v])]);
        for (let k = 0; k < width; k++) rows[v * width + k] = reader.read(k);
      }
    }
    this.positions = positions;
    this.normals = normals;
    this.rows = rows;
    this.indices = indices;
    this.triangles = mesh.sourceFace;
  }
}

/** Fills `indices`, and gives a corner of each vertex. */
function number(surface: Surface, indices: StaticArray<i32>): StaticArray<i32> {
  const charts = surface.charts, shades = surface.shades;
  const corners = new List<i32>(), earlier = new List<i32>();
  const lastOfShade = filled<i32>(shades.start.count, NONE);
  for (let h = 0; h < indices.length; h++) {
    const shade = shades.at(h);
    let v = lastOfShade[shade];
    while (charts && v != NONE && charts.at(corners.at(v)) != charts.at(h)) v = earlier.at(v);
    if (v == NONE) {
      earlier.push(lastOfShade[shade]);
      v = lastOfShade[shade] = corners.length;
      corners.push(h);
    }
    indices[h] = v;
  }
  return corners.toArray();
}
