/** The gallery's models. Each shows some part of the material model. */
import { mix, mix3, scale3, smoothstep } from "../../bake/sources/generators/blend.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { paint } from "../../bake/sources/generators/paint.ts";
import type { Vec3 } from "../../bundle/vector.ts";
import type { Part } from "./parts.ts";

const { abs, cos, floor, min, PI, sin } = Math;
const fract = (x: number): number => x - floor(x);

/** A profile of [radius, height] from the top down, turned about Y. */
function lathe(profile: (v: number) => [number, number]): Part["pointAt"] {
  return (u, v) => {
    const [radius, y] = profile(v);
    return [radius * sin(2 * PI * u), y, radius * cos(2 * PI * u)];
  };
}

function ball(material: Partial<Part>): () => Part[] {
  const pointAt = lathe((v) => [0.5 * sin(PI * v), 0.5 + 0.5 * cos(PI * v)]);
  return () => [{ cells: [64, 32], pointAt, ...material }];
}

/** Colour, normal, occlusion and roughness maps: four by four glazed tiles, in matt grout. */
function paving(): Part[] {
  const chance = new Chance(1), SIZE = 512, TILES = 4;
  const glaze = (u: number, v: number): number =>
    smoothstep(0.012, 0.05, min(...[u, v].map((it) => 0.5 - abs(fract(TILES * it) - 0.5))));
  const height = (u: number, v: number): number =>
    glaze(u, v) * (0.003 + 0.0002 * chance.fractal2(u, v, 12, 2));
  const slope = (u: number, v: number, du: number, dv: number): number =>
    (height(u + du / SIZE, v + dv / SIZE) - height(u - du / SIZE, v - dv / SIZE)) * SIZE / 2;
  return [{
    cells: [1, 1],
    pointAt: (u, v) => [2 * u - 1, 0, 2 * v - 1],
    colorMap: paint(SIZE, SIZE, (u, v) => {
      const tile: Vec3 = (floor(TILES * u) + floor(TILES * v)) % 2
        ? [196, 186, 170]
        : [150, 146, 140];
      return mix3(
        [92, 86, 78],
        scale3(tile, 1 + 0.05 * chance.fractal2(u, v, 6, 5, 0.7)),
        glaze(u, v),
      );
    }),
    normalMap: paint(SIZE, SIZE, (u, v) => {
      const normal = [-slope(u, v, 1, 0), slope(u, v, 0, 1), 1];
      return normal.map((it) => 127.5 + 127.5 * it / Math.hypot(...normal)) as Vec3;
    }),
    finishMap: paint(SIZE, SIZE, (u, v) => mix3([110, 240, 0], [255, 110, 0], glaze(u, v))),
    metalness: 0,
  }];
}

/** Emission and metalness maps: a brass lantern whose panes glow. */
function lantern(): Part[] {
  const pane = (u: number, v: number): number => {
    const diamond = abs(fract(10 * u) - 0.5) + abs(fract(7 * v) - 0.5);
    return v > 2 / 7 && v < 6 / 7 ? smoothstep(0.38, 0.35, diamond) : 0;
  };
  const paneMap = (frame: Vec3, glass: Vec3) =>
    paint(1024, 512, (u, v) => mix3(frame, glass, pane(u, v)));
  return [{
    cells: [64, 48],
    pointAt: lathe((v) => [0.5 * sin(PI * v ** 1.7) ** 0.6 || 0, 0.8 + 0.8 * cos(PI * v)]),
    colorMap: paneMap([235, 190, 110], [40, 25, 10]),
    finishMap: paneMap([255, 85, 255], [255, 200, 0]),
    emissionMap: paneMap([0, 0, 0], [255, 185, 80]),
  }];
}

/** Cut-outs, seen from both sides: each frond is a plain strip. */
function fern(): Part[] {
  const chance = new Chance(2), WIDTH = 256, HEIGHT = 768, FRONDS = 15;
  const colorMap = paint(
    WIDTH,
    HEIGHT,
    (u, v) => mix3([48, 98, 34], [140, 180, 66], abs(u - 0.5) + 0.5 * (1 - v)),
  );
  for (let i = 0; i < WIDTH * HEIGHT; i++) {
    const out = abs(2 * (i % WIDTH + 0.5) / WIDTH - 1), v = (floor(i / WIDTH) + 0.5) / HEIGHT;
    const reach = 0.95 * sin(PI * min(v / 0.88, 1)) ** 0.7 + 1e-3;
    const leaflet = 0.42 * (1 - (out / reach) ** 3) - abs(fract(17 * v + 1.5 * out) - 0.5);
    colorMap.data[4 * i + 3] = 255 *
      Math.max(smoothstep(-0.04, 0.04, leaflet), smoothstep(0.05, 0.03, out));
  }
  return Array.from({ length: FRONDS }, (_, i) => {
    const turn = 2.4 * i, length = chance.between(1.5, 1.9), rise = mix(1.5, 0.8, i / FRONDS);
    const pointAt = (u: number, v: number): Vec3 => {
      const bent = rise - 1.5 * (1 - v), side = 0.5 * (0.5 - u);
      const out = length * (sin(rise) - sin(bent)) / 1.5,
        y = length * (cos(bent) - cos(rise)) / 1.5;
      return [out * sin(turn) + side * cos(turn), y, out * cos(turn) - side * sin(turn)];
    };
    return { cells: [1, 14], pointAt, colorMap, roughness: 0.55, metalness: 0, doubleSided: true };
  });
}

/** By the names of their files. */
export const EXHIBITS: Record<string, () => Part[]> = {
  paving,
  lantern,
  fern,
  chrome: ball({ color: [0.95, 0.95, 0.95], roughness: 0.03 }),
  gold: ball({ color: [1, 0.77, 0.34], roughness: 0.35 }),
  lacquer: ball({ color: [0.5, 0.02, 0.02], roughness: 0.12, metalness: 0 }),
};
