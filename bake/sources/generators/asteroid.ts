// A box blown up into a sphere, then pushed along its radii: no poles, and it cannot cut itself.

import type { Vec3 } from "../../../bundle/vector.ts";
import type { Mesh } from "../../mesh.ts";
import { mix3, scale3, smoothstep } from "./blend.ts";
import type { Chance } from "./chance.ts";
import { Craters } from "./craters.ts";
import { Field } from "./field.ts";
import { sewSheets, type Sheet } from "./sheets.ts";

/** The box's cells along x, y and z: 491,520 triangles. */
const CELLS: Vec3 = [224, 192, 192];
const STRETCH: Vec3 = [1.24, 0.95, 1];
const FACE_TEXELS = 448;

const BASALT: Vec3 = [88, 85, 85];
const DUST: Vec3 = [126, 115, 104];
const EJECTA: Vec3 = [166, 161, 154];

/** A closed, lumpy rock with craters at every scale. */
export function asteroid(chance: Chance): Mesh {
  const craters = new Craters(chance);
  return sewSheets(
    [0, 1, 2].flatMap((axis) => [-1, 1].map((side) => face(axis, side, craters, chance))),
  );
}

function face(axis: number, side: number, craters: Craters, chance: Chance): Sheet {
  const across = (axis + 1) % 3, down = (axis + 2) % 3;
  const columns = CELLS[across], rows = CELLS[down];
  const directionAt = (column: number, row: number): Vec3 => {
    const onBox: Vec3 = [0, 0, 0];
    onBox[axis] = side;
    onBox[across] = spread(side * (2 * column - columns) / columns);
    onBox[down] = spread((rows - 2 * row) / rows);
    return scale3(onBox, 1 / Math.sqrt(onBox[0] ** 2 + onBox[1] ** 2 + onBox[2] ** 2));
  };

  // Slow noise is sampled once for each vertex and interpolated for the texels.
  const dust = new Field(columns + 1, rows + 1, (u, v) => {
    return chance.fractal3(directionAt(u * columns, v * rows), 1.4, 5, 0.6);
  });
  // Filled by `pointAt`, which runs first, so that the craters are searched only once.
  const brightness = dust.map(() => 0);

  return {
    columns,
    rows,
    texels: [FACE_TEXELS, FACE_TEXELS],
    pointAt(column, row) {
      const direction = directionAt(column, row);
      const [x, y, z] = direction;
      const rubble = chance.fractal3(direction, 5, 4, 0.56);
      // Rims follow the rubble, or they would be perfect circles.
      const impact = craters.at(mix3(direction, [y, z, x], 0.005 * rubble));
      const lumps = chance.fractal3(direction, 0.65, 3, 0.36);
      const roughness = 0.004 +
        0.005 * smoothstep(0.6, -0.6, dust.at(column / columns, row / rows));
      brightness.values[row * (columns + 1) + column] = impact.brightness + 0.14 * rubble;
      const radius = 1 + 0.125 * lumps + roughness * rubble + impact.height;
      return [x * radius * STRETCH[0], y * radius * STRETCH[1], z * radius * STRETCH[2]];
    },
    colorAt(column, row) {
      const u = column / columns, v = row / rows;
      const grain = chance.fractal3(directionAt(column, row), 42, 2, 1.1);
      const light = brightness.at(u, v) + 0.1 * grain;
      const soil = mix3(BASALT, DUST, smoothstep(-1.1, 1, dust.at(u, v) + 0.15 * grain));
      const shade = 1 + 0.035 * grain + 0.22 * Math.max(Math.min(light, 0), -1);
      return scale3(mix3(soil, EJECTA, 0.7 * smoothstep(0, 1.6, light)), shade);
    },
  };
}

/** Evens out the cells on the sphere, much as tan(t π / 4) would, but is exact at -1 and 1. */
function spread(t: number): number {
  return t * (0.75 + 0.25 * t * t);
}
