/** Smooth shapes, so that what masking they have comes from their paint. */
import type { Image, Material, Mesh } from "../../bake/mesh.ts";
import { mix3, smoothstep } from "../../bake/sources/generators/blend.ts";
import { paint } from "../../bake/sources/generators/paint.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import { sheet, spline, tiled } from "./meshing.ts";

const { abs, cos, hypot, PI, sin } = Math;
const CREAM: Vec3 = [232, 226, 210];

/** Turns rows of radius, height and depth of lobes about Y. The seam is at the back. */
function thrown(rows: number[][], lobes: number, twist: number) {
  const profile = spline(rows);
  return (u: number, v: number): Vec3 => {
    const [radius, y, depth] = profile(v), turn = 2 * PI * (u - 0.5);
    const out = radius * (1 + depth * cos(lobes * (turn + twist * y)));
    return [out * sin(turn), y, out * cos(turn)];
  };
}

function glazed(image: Image): Material {
  return { color: [1, 1, 1], colorMap: tiled(image), roughness: 0.4, doubleSided: false };
}

/** Rows of overlapping rings, like waves: 1 on a line and 0 between. A cell is a unit square. */
function waves(x: number, y: number): number {
  for (let row = Math.floor(2 * y) + 2;; row--) {
    const reach = hypot((x + row / 2) % 1 - 0.5, 0.62 * (y - row / 2)) / 0.5;
    if (reach < 1) return smoothstep(-0.4, 0.4, cos(2 * PI * 2.2 * (reach - 0.92)));
  }
}

/** 1 m tall. The half at negative x is painted, and is the mirror image of the other in shape. */
export function vase(): Mesh {
  const shape = thrown(
    [
      [0, 0.7, 0],
      [0.075, 0.8, 0],
      [0.11, 0.96, 0.02],
      [0.165, 1, 0.05],
      [0.125, 0.92, 0.02],
      [0.1, 0.82, 0],
      [0.15, 0.73, 0.01],
      [0.245, 0.665, 0.025],
      [0.295, 0.565, 0.03],
      [0.298, 0.455, 0.03],
      [0.268, 0.345, 0.03],
      [0.22, 0.24, 0.025],
      [0.165, 0.145, 0.015],
      [0.135, 0.06, 0],
      [0.16, 0.008, 0],
      [0, 0.01, 0],
    ],
    10,
    0,
  );
  const image = paint(1024, 640, (u, v) => {
    return mix3(CREAM, [20, 44, 128], u < 0.5 ? waves(32 * u, 40 * v) : 0);
  });
  return sheet([100, 60], shape, glazed(image));
}

/** A twisted gourd, 1 m tall, in bands of diamonds or in the even colour that is as bright. */
export function gourd(isPatterned: boolean): Mesh {
  const shape = thrown(
    [
      [0, 1, 0],
      [0.035, 0.975, 0],
      [0.05, 0.9, 0.02],
      [0.15, 0.84, 0.04],
      [0.2, 0.73, 0.05],
      [0.185, 0.61, 0.05],
      [0.29, 0.51, 0.05],
      [0.39, 0.38, 0.05],
      [0.4, 0.22, 0.05],
      [0.32, 0.08, 0.05],
      [0.17, 0.005, 0.03],
      [0, 0.02, 0],
    ],
    7,
    1.2,
  );
  // Each band has as many diamonds as fit round it, so they are of one size all over.
  const RUST: Vec3 = [110, 24, 16], DIAMOND = 0.036, HEIGHT = 640;
  const outline = Array.from({ length: HEIGHT + 1 }, (_, row) => shape(0.5, row / HEIGHT));
  const bands = [0];
  outline.slice(1).forEach(([, y, z], row) =>
    bands.push(bands[row] + hypot(y - outline[row][1], z - outline[row][2]) / DIAMOND)
  );
  const weave = (u: number, v: number): Vec3 => {
    const band = bands[Math.floor(v * HEIGHT)];
    const [, , radius] = outline[bands.findIndex((it) => it >= Math.floor(band))];
    const count = 8 * Math.ceil(2 * PI * radius / DIAMOND / 8);
    const diamond = abs(count * u % 1 - 0.5) + abs(band % 1 - 0.5);
    return mix3(CREAM, RUST, smoothstep(0.44, 0.56, diamond));
  };
  const image = isPatterned ? paint(768, HEIGHT, weave) : paint(1, 1, () => [182, 163, 151]);
  return sheet([98, 52], shape, glazed(image));
}
