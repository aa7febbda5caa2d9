// A running bond, as a height field. Lengths are in the model's units, with y down the wall.

import type { Vec3 } from "../../../bundle/vector.ts";
import type { Mesh } from "../../mesh.ts";
import { heightfieldMesh } from "../heightmap.ts";
import { mix, mix3, scale3, smoothstep } from "./blend.ts";
import type { Chance } from "./chance.ts";
import { Field } from "./field.ts";
import { paint } from "./paint.ts";

/** 786,432 triangles. */
const COLUMNS = 768, ROWS = 512;
const WIDTH = 1.665, HEIGHT = 1.11;
const COURSES = 13, BRICKS_PER_COURSE = 7;
const PITCH_X = WIDTH / BRICKS_PER_COURSE, PITCH_Y = HEIGHT / COURSES;
const JOINT = 0.011, BEVEL = 0.007, CORNER_RADIUS = 0.007;
const MORTAR_DEPTH = -0.01;

const CLAYS: Vec3[] = [[88, 66, 62], [126, 72, 58], [150, 84, 64], [164, 104, 78], [180, 140, 108]];
const BROKEN_CLAY: Vec3 = [188, 128, 96];
const MORTAR: Vec3 = [192, 183, 166];
const SALT: Vec3 = [205, 196, 184];
const MOSS: Vec3 = [72, 84, 46];

interface Brick {
  centre: [number, number];
  halfSize: [number, number];
  /** How far its face stands out, and the face's slope along x and y. */
  plane: Vec3;
  /** From 0 to 1. */
  wear: number;
  color: Vec3;
}

/** An open, upright wall of worn bricks that faces +z. */
export function bricks(chance: Chance): Mesh {
  const courses = Array.from(
    { length: COURSES },
    (_, course) =>
      Array.from({ length: BRICKS_PER_COURSE + 1 }, (_, place) => layBrick(course, place, chance)),
  );
  const brickAt = (u: number, v: number) => {
    const course = Math.min(Math.floor(v * COURSES), COURSES - 1);
    return courses[course][Math.floor(u * BRICKS_PER_COURSE + course % 2 / 2)];
  };

  const exposed = new Field(COLUMNS + 1, ROWS + 1, () => 0), broken = exposed.map(() => 0);
  const heights = exposed.map((u, v, index) => {
    const x = u * WIDTH, y = v * HEIGHT;
    const clay = clayAt(brickAt(u, v), x, y, chance);
    const mortar = MORTAR_DEPTH + 0.0016 * chance.fractal2(x, y, 13, 4, 0.55);
    exposed.values[index] = clay.height - mortar;
    broken.values[index] = clay.broken;
    // A smooth maximum: the mortar climbs a little way up each brick.
    const height = (clay.height + mortar + Math.sqrt((clay.height - mortar) ** 2 + 2e-6)) / 2;
    return height + 0.004 * chance.noise2(x * 1.1, y * 1.1);
  });

  const stains = heights.map((u, v) => chance.fractal2(u * WIDTH, v * HEIGHT * 0.6, 2.2, 6, 0.62));
  const hollows = heights.map((u, v, index) => heights.around(u, v, 2.5) - heights.values[index]);
  const colorMap = paint(2 * COLUMNS, 2 * ROWS, (u, v) => {
    const x = u * WIDTH, y = v * HEIGHT;
    const { color, centre } = brickAt(u, v);
    const grit = chance.fractal2(x, y, 130, 2, 0.9), stain = stains.at(u, v);
    const firing = chance.fractal2(x + 9 * centre[1], 2 * y + 9 * centre[0], 9, 3, 0.7);
    let clay = mix3(scale3(color, 1 + 0.1 * firing), BROKEN_CLAY, 0.4 * broken.at(u, v));
    clay = mix3(clay, SALT, 0.4 * smoothstep(0, 1.7, stain + 0.2 * grit + 0.2 * firing));
    const damp = smoothstep(0.1, 1.2, v * v - 0.5 - stain + 0.2 * grit);
    const joint = mix3(scale3(MORTAR, 0.9 + 0.05 * grit), MOSS, damp);
    const surface = mix3(joint, clay, smoothstep(0.0002, 0.0016, exposed.at(u, v) + 0.0003 * grit));
    const dirt = 0.34 * smoothstep(-0.001, 0.004, hollows.at(u, v)) + 0.16 * damp;
    return scale3(surface, 1.04 + 0.06 * grit - dirt);
  });

  const { values, columns, rows } = heights;
  const wall = heightfieldMesh({ heights: values, columns, rows, size: [WIDTH, HEIGHT], colorMap });
  standUp(wall.positions);
  standUp(wall.normals);
  return wall;
}

function layBrick(course: number, place: number, chance: Chance): Brick {
  const within = (limit: number) => chance.between(-limit, limit);
  const shade = (chance.between(0, 1) + chance.between(0, 1)) / 2 * (CLAYS.length - 1);
  const clay = mix3(CLAYS[Math.floor(shade)], CLAYS[Math.ceil(shade)], shade % 1);
  return {
    centre: [
      (place + 0.5 - course % 2 / 2) * PITCH_X + within(0.0015),
      (course + 0.5) * PITCH_Y + within(0.001),
    ],
    halfSize: [(PITCH_X - JOINT) / 2 + within(0.001), (PITCH_Y - JOINT) / 2 + within(0.0008)],
    plane: [0.006 + within(0.004), within(0.025), within(0.04)],
    wear: chance.between(0, 1) ** 2,
    color: scale3(clay, 1 + within(0.1)),
  };
}

/** A brick's surface, which sinks under the mortar at its outline, and how broken it is there. */
function clayAt(brick: Brick, wallX: number, wallY: number, chance: Chance) {
  const { centre, halfSize, plane, wear } = brick;
  const x = wallX - centre[0], y = wallY - centre[1];
  // Each brick has its own piece of the noise, so that no mark runs on across a joint.
  const ownX = x + 7 * centre[0], ownY = y + 7 * centre[1];
  const rough = chance.fractal2(ownX, ownY, 16, 4, 0.68);
  const flaws = chance.fractal2(ownY, ownX, 11, 4, 0.5);

  const outX = Math.abs(x) - halfSize[0] + CORNER_RADIUS;
  const outY = Math.abs(y) - halfSize[1] + CORNER_RADIUS;
  const outside = Math.sqrt(Math.max(outX, 0) ** 2 + Math.max(outY, 0) ** 2);
  const inset = CORNER_RADIUS - outside - Math.min(Math.max(outX, outY), 0) + 0.0007 * rough;

  const chipWidth = mix(0.014, 0.028, wear) * Math.max(flaws - 0.1, 0);
  const chip = Math.min(0.55 * Math.max(chipWidth - Math.max(inset, 0), 0), 0.009);
  const spall = 0.0022 * smoothstep(0, 0.22, wear * 0.9 - 1.25 - flaws);
  const pit = 0.0014 * smoothstep(0.75, 1.25, chance.noise2(ownX * 60, ownY * 80) + 0.25 * rough);
  const face = plane[0] + plane[1] * x + plane[2] * y + mix(0.0005, 0.001, wear) * rough;
  const shoulder = 1 - Math.min(Math.max(inset / BEVEL, -0.2), 1);
  return {
    height: mix(face - chip - spall - pit, MORTAR_DEPTH, shoulder * shoulder),
    broken: smoothstep(0, 0.002, chip + spall),
  };
}

/** Turns vectors a quarter turn about x, so that +y becomes +z. */
function standUp(vectors: Float32Array): void {
  for (let i = 0; i < vectors.length; i += 3) {
    const y = vectors[i + 1];
    vectors[i + 1] = -vectors[i + 2];
    vectors[i + 2] = y;
  }
}
