/** A round old saloon, 4 m long and facing +z, and a wall to park it by. */
import type { Material, Mesh } from "../../bake/mesh.ts";
import { mix3, scale3, smoothstep } from "../../bake/sources/generators/blend.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { paint } from "../../bake/sources/generators/paint.ts";
import type { Bounds, Vec3 } from "../../bundle/vector.ts";
import { blend, block, bothSides, carve, egg, rod, type Solid } from "./fields.ts";
import { joined, sheet, skin, tiled } from "./meshing.ts";

const { abs, cos, floor, hypot, min, PI, sin } = Math;
const AXLES = [1.2, -1.15], WHEEL_RADIUS = 0.35, TRACK = 0.7;
const BOX: Bounds = { min: [-1, 0.1, -2.2], max: [1, 1.7, 2.2] };

const finish = (color: Vec3, roughness: number, metalness = 0): Material => (
  { color, roughness, metalness, doubleSided: false }
);
const PAINT = finish([0.5, 0.035, 0.03], 0.2), CHROME = finish([0.9, 0.9, 0.88], 0.25, 0.7);
const GLASS = finish([0.02, 0.035, 0.05], 0.06), RUBBER = finish([0.025, 0.025, 0.025], 0.8);
const IVORY = finish([0.85, 0.8, 0.66], 0.4);

const roof = block([0, 1.05, -0.35], [0.66, 0.5, 1.02], 0.36);
/** It narrows towards the top. */
const cabin: Solid = (x, y, z) =>
  roof(x * (1 + 0.25 * (y - 1)), y, (z + 0.35) * (1 + 0.4 * (y - 1)) - 0.35);
const panes = blend(
  0.01,
  block([0, 1.22, 0.01], [1, 0.15, 0.27], 0.08),
  block([0, 1.22, -0.64], [1, 0.15, 0.29], 0.08),
  block([0.235, 1.24, 0.8], [0.205, 0.14, 0.42], 0.07),
  block([0, 1.25, -1.5], [0.34, 0.11, 0.42], 0.08),
);
const windows: Solid = (x, y, z) => Math.max(panes(x, y, z), -0.05 - cabin(x, y, z));

const shell = bothSides(carve(
  0.025,
  blend(
    0.04,
    blend(
      0.1,
      block([0, 0.68, -0.35], [0.68, 0.38, 1.15], 0.22),
      cabin,
      rod([0, 0.68, 0.7], [0, 0.68, 1.5], 0.42, 0.34),
      egg([0, 0.66, -1.3], [0.56, 0.38, 0.58]),
    ),
    ...AXLES.map((z) => egg([0.62, 0.46, z - 0.04], [0.27, 0.42, 0.66])),
    block([0.68, 0.33, 0], [0.17, 0.035, 0.75], 0.03),
    rod([0.5, 0.88, 1.35], [0.5, 0.9, 1.58], 0.05, 0.11),
  ),
  (_x, y) => y - 0.27,
  windows,
  ...AXLES.map((axle): Solid => (x, y, z) => Math.max(hypot(y - 0.33, z - axle) - 0.4, 0.55 - x)),
  ...[0, 1, 2, 3].map((i) =>
    rod([0.41, 0.8, 0.86 + 0.12 * i], [0.33, 0.93, 0.86 + 0.12 * i], 0.02)
  ),
));

const bumper = (z: number): Solid => {
  const bar = block([0, 0.38, z], [0.8, 0.05, 0.035], 0.033), bend = 0.25 * Math.sign(z);
  return blend(
    0.02,
    (x, y, along) => bar(x, y, along + bend * x ** 4),
    egg([0.34, 0.41, z * 1.015], [0.04, 0.12, 0.045]),
    rod([0.34, 0.38, z], [0.3, 0.42, 0.8 * z], 0.028),
  );
};
const trim = bothSides(blend(
  0.01,
  bumper(1.98),
  bumper(-2),
  ...[0, 1, 2].map((i) => {
    const x = 0.04 + 0.08 * i, z = 1.835 - 1.6 * x * x;
    return blend(
      0.01,
      ...[-1, 1].map((way) => rod([x, 0.68, z], [x, 0.68 + way * 0.17, z - 0.045], 0.024)),
    );
  }),
  rod([0.7, 0.95, -0.2], [0.7, 0.95, -0.08], 0.024),
  rod([0.62, 1, 0.45], [0.78, 1.1, 0.45], 0.02),
  egg([0.8, 1.13, 0.45], [0.07, 0.055, 0.028]),
));
const lamps = bothSides(blend(
  0.01,
  egg([0.5, 0.9, 1.65], [0.092, 0.092, 0.06]),
  egg([0.62, 0.62, -1.78], [0.05, 0.07, 0.06]),
));

/** Rings of radius and reach along the axle, from the outer side in. */
const WHEEL: [Material, number[][]][] = [
  [CHROME, [[0, 0.135], [0.07, 0.122], [0.12, 0.085]]],
  [PAINT, [[0.12, 0.085], [0.19, 0.075], [0.2, 0.1]]],
  [IVORY, [[0.2, 0.1], [0.27, 0.112]]],
  [RUBBER, [[0.27, 0.112], [0.33, 0.095], [0.35, 0.05], [0.35, -0.06], [0.3, -0.1], [0, -0.1]]],
];

function wheel(side: number, axle: number): Mesh[] {
  return WHEEL.map(([material, rings]) =>
    sheet([24, rings.length - 1], (u, v) => {
      const [radius, reach] = rings[Math.round(v * (rings.length - 1))], turn = 2 * PI * u * side;
      return [side * (TRACK + reach), WHEEL_RADIUS + radius * cos(turn), axle + radius * sin(turn)];
    }, material)
  );
}

export function car(): Mesh {
  const glazing: Solid = (x, y, z) => Math.max(cabin(x, y, z) + 0.025, 1 - y);
  return joined([
    skin(shell, { box: BOX, step: 0.015, triangles: 7000 }, PAINT),
    skin(glazing, { box: BOX, step: 0.03, triangles: 400 }, GLASS),
    skin(trim, { box: BOX, step: 0.015, triangles: 1500 }, CHROME),
    skin(lamps, { box: BOX, step: 0.02, triangles: 240 }, IVORY),
    ...AXLES.flatMap((axle) => [...wheel(1, axle), ...wheel(-1, axle)]),
  ]);
}

/** 12 m along x and 2.6 m high, with its face at z = 0. */
export function wall(): Mesh {
  const chance = new Chance(3), COLUMNS = 8, ROWS = 24, TILE = 2;
  const shades = Array.from({ length: COLUMNS * ROWS }, () => chance.between(0.78, 1.12));
  const bricks = paint(384, 384, (u, v) => {
    const row = floor(ROWS * v), along = COLUMNS * u + row % 2 / 2;
    const inside = min(3 * (0.5 - abs(along % 1 - 0.5)), 0.5 - abs(ROWS * v % 1 - 0.5));
    const brick = scale3([176, 124, 92], shades[row * COLUMNS + floor(along) % COLUMNS]);
    return mix3([196, 188, 172], brick, smoothstep(0.04, 0.1, inside));
  });
  const material = { ...finish([1, 1, 1], 0.9), colorMap: tiled(bricks) };
  // Each face's top left corner, and its two sides.
  const faces: Vec3[][] = [
    [[-6, 2.6, 0], [12, 0, 0], [0, -2.6, 0]],
    [[6, 2.6, -0.4], [-12, 0, 0], [0, -2.6, 0]],
    [[6, 2.6, 0], [0, 0, -0.4], [0, -2.6, 0]],
    [[-6, 2.6, -0.4], [0, 0, 0.4], [0, -2.6, 0]],
    [[-6, 2.6, -0.4], [12, 0, 0], [0, 0, 0.4]],
    [[-6, 0, 0], [12, 0, 0], [0, 0, -0.4]],
  ];
  return joined(faces.map(([corner, right, down]) => {
    const pointAt = (u: number, v: number) =>
      corner.map((it, k) => it + u * right[k] + v * down[k]);
    const face = sheet([1, 1], (u, v) => pointAt(u, v) as Vec3, material);
    return { ...face, uvs: face.uvs!.map((it, i) => it * hypot(...[right, down][i % 2]) / TILE) };
  }));
}
