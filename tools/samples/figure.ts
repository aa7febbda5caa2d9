/** A shop's mannequin, 1.75 m tall and facing +z, and its gown. */
import type { Mesh } from "../../bake/mesh.ts";
import { mix3, smoothstep } from "../../bake/sources/generators/blend.ts";
import { paint } from "../../bake/sources/generators/paint.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import { blend, bothSides, carve, egg, rod, type Solid } from "./fields.ts";
import { sheet, skin, spline, tiled } from "./meshing.ts";

const { abs, cos, PI, sin } = Math;

const face = blend(
  0.014,
  blend(
    0.04,
    egg([0, 1.655, 0], [0.072, 0.085, 0.09]),
    egg([0, 1.595, 0.028], [0.05, 0.066, 0.056]),
  ),
  rod([0, 1.645, 0.082], [0, 1.607, 0.097], 0.005, 0.009),
  egg([0, 1.576, 0.078], [0.019, 0.007, 0.01]),
  bothSides(egg([0.071, 1.625, 0], [0.008, 0.022, 0.014])),
);
const head = blend(
  0.008,
  carve(0.02, face, bothSides(egg([0.031, 1.638, 0.099], [0.018, 0.008, 0.012]))),
  egg([0, 1.678, -0.018], [0.081, 0.077, 0.092]),
  egg([0, 1.7, -0.115], [0.045, 0.042, 0.04]),
);

const torso = blend(
  0.05,
  egg([0, 1.29, -0.005], [0.125, 0.16, 0.088]),
  egg([0, 1.11, 0.005], [0.095, 0.13, 0.072]),
  egg([0, 0.97, -0.005], [0.14, 0.11, 0.088]),
  rod([-0.14, 1.405, -0.015], [0.14, 1.405, -0.015], 0.036),
  rod([0, 1.44, -0.02], [0, 1.57, -0.005], 0.04, 0.036),
);
/** A mannequin comes apart at grooves. */
const jointed = (solid: Solid, heights: number[]): Solid => (x, y, z) =>
  heights.reduce((d, at) => d + 0.006 * smoothstep(0.016, 0, abs(y - at)), solid(x, y, z));
const leg = blend(
  0.025,
  rod([0.082, 0.92, 0], [0.075, 0.54, 0.012], 0.08, 0.044),
  egg([0.075, 0.505, 0.026], [0.036, 0.045, 0.04]),
  rod([0.075, 0.48, 0], [0.072, 0.09, -0.015], 0.04, 0.024),
  egg([0.077, 0.37, -0.018], [0.047, 0.115, 0.052]),
  rod([0.072, 0.036, -0.03], [0.088, 0.024, 0.11], 0.032, 0.022),
  egg([0.088, 0.02, 0.1], [0.038, 0.017, 0.06]),
);
const trunk = jointed(
  bothSides(blend(
    0.022,
    torso,
    egg([0.058, 1.285, 0.062], [0.052, 0.055, 0.05]),
    egg([0.06, 1.33, -0.06], [0.045, 0.07, 0.03]),
    egg([0.062, 0.93, -0.045], [0.072, 0.085, 0.07]),
    leg,
  )),
  [1.08, 0.8, 0.5],
);

const fingers = [0, 1, 2, 3].map((i) => {
  const z = 0.05 + 0.017 * i, reach = 0.075 - 0.008 * abs(i - 1.7);
  return rod([0.385, 0.85, z], [0.397, 0.85 - reach, 1.5 * z - 0.028], 0.0095, 0.008);
});
const arm = blend(
  0.012,
  blend(
    0.02,
    egg([0.168, 1.39, -0.012], [0.044, 0.052, 0.046]),
    rod([0.175, 1.37, -0.012], [0.262, 1.14, -0.02], 0.04, 0.029),
    rod([0.268, 1.12, -0.014], [0.355, 0.925, 0.055], 0.034, 0.019),
    egg([0.375, 0.872, 0.072], [0.015, 0.045, 0.035]),
  ),
  rod([0.362, 0.89, 0.09], [0.355, 0.84, 0.13], 0.011, 0.008),
  blend(0.002, ...fingers),
);

export function body(): Mesh {
  return skin(
    blend(0.018, trunk, bothSides(arm), head),
    { box: { min: [-0.43, -0.02, -0.18], max: [0.43, 1.78, 0.19] }, step: 0.006, triangles: 14000 },
    { color: [0.72, 0.5, 0.33], roughness: 0.45, doubleSided: false },
  );
}

/** Height, half width, half depth and the depth of the pleats. Both ends turn in to the body. */
const GOWN = spline([
  [1.345, 0.085, 0.05, 0],
  [1.345, 0.135, 0.112, 0],
  [1.28, 0.14, 0.128, 0],
  [1.19, 0.122, 0.104, 0],
  [1.1, 0.113, 0.092, 0],
  [1, 0.168, 0.128, 0.02],
  [0.86, 0.212, 0.172, 0.05],
  [0.68, 0.245, 0.212, 0.07],
  [0.5, 0.28, 0.25, 0.085],
  [0.32, 0.315, 0.288, 0.095],
  [0.17, 0.345, 0.32, 0.1],
  [0.15, 0.3, 0.28, 0.09],
  [0.19, 0, 0, 0],
]);

export function dress(): Mesh {
  const pointAt = (u: number, v: number): Vec3 => {
    const [y, width, depth, pleat] = GOWN(v), turn = 2 * PI * (u - 0.5);
    const fold = 1 + pleat * sin(13 * turn + 1.2 * sin(3 * turn) + 2 * v);
    const at = (out: number): Vec3 => [out * width * sin(turn), y, out * depth * cos(turn)];
    // The bodice is let out wherever the body would show through it.
    let out = fold;
    while (v > 0.07 && y > 0.7 && trunk(...at(out)) < 0.008) out += 0.002;
    return at(out);
  };
  const cloth = paint(8, 512, (_, v) => {
    const trims = [[0.085, 0.012], [0.333, 0.018], [0.775, 0.004], [0.805, 0.014]]
      .map(([at, half]) => smoothstep(half + 0.002, half - 0.002, abs(v - at)));
    return mix3([22, 88, 112], [226, 188, 110], Math.max(...trims));
  });
  const colorMap = tiled(cloth);
  return sheet([104, 36], pointAt, {
    color: [1, 1, 1],
    colorMap,
    roughness: 0.5,
    doubleSided: true,
  });
}
