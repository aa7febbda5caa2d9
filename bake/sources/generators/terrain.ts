// A massif carved by its own rivers, coarse to fine. Heights are in sides of the square until the
// mesh is made, so that their differences are slopes.

import type { Vec3 } from "../../../bundle/vector.ts";
import type { Image, Mesh } from "../../mesh.ts";
import { heightfieldMesh } from "../heightmap.ts";
import { mix3, scale3, smoothstep } from "./blend.ts";
import type { Chance } from "./chance.ts";
import { creep, erode, fillPits } from "./erosion.ts";
import { Field } from "./field.ts";
import { paint } from "./paint.ts";

const SIDE = 2;
const PEAK = 0.19;
const TEXELS = 1280;
/** Samples a side, and the erosion steps taken at that size. The last has 786,258 triangles. */
const STAGES = [
  { samples: 40, steps: 40, rate: 0.3 },
  { samples: 79, steps: 20, rate: 0.3 },
  { samples: 157, steps: 12, rate: 0.3 },
  { samples: 314, steps: 8, rate: 0.25 },
  { samples: 628, steps: 4, rate: 0.2 },
];

const STEPS_PER_FILL = 4;

const MEADOW: Vec3 = [104, 124, 70];
const PASTURE: Vec3 = [128, 126, 88];
const FOREST: Vec3 = [46, 70, 48];
const SCREE: Vec3 = [142, 137, 130];
const ROCK: Vec3 = [100, 97, 97];
const SNOW: Vec3 = [226, 232, 242];
const WATER: Vec3 = [92, 134, 146];

/** An open square of snowy mountains, 2 by 2, that faces +y. */
export function terrain(chance: Chance): Mesh {
  const { heights, drainage } = carve(chance);
  const colorMap = cover(heights, drainage, chance);
  const { columns, rows } = heights;
  const centred = heights.values.map((height) => (height - PEAK / 2) * SIDE);
  return heightfieldMesh({ heights: centred, columns, rows, size: [SIDE, SIDE], colorMap });
}

/** Heights from 0 to `PEAK`, and the logarithm of the area that drains through each sample. */
function carve(chance: Chance): { heights: Field; drainage: Field } {
  const uplift = new Field(160, 160, (u, v) => {
    const inland = Math.sqrt(16 * u * (1 - u) * v * (1 - v));
    const ranges = smoothstep(0, 0.7, Math.abs(chance.fractal2(v, u, 1.3, 2, 0.35)));
    return 0.25 + smoothstep(0, 0.8, inland) * (0.35 + 1.3 * ranges);
  });
  let heights = uplift.map((u, v) => {
    const dome = u * (1 - u) * v * (1 - v);
    return 0.1 * dome + 0.03 * uplift.at(u, v) + 0.005 * chance.fractal2(u, v, 3, 3);
  });
  let areas: Float32Array;
  for (const { samples, steps, rate } of STAGES) {
    const coarse = heights, sway = 1.1 / samples;
    // Bending the coarser land hides its grid, and gives the new streams somewhere to start.
    heights = new Field(samples, samples, (u, v) => {
      const x = u * samples / 11, y = v * samples / 11;
      const a = chance.noise2(x, y), b = chance.noise2(y + 50, x);
      return coarse.at(u + sway * a, v + sway * b) + 0.2 * sway * a * b;
    });
    const steepness = heights.map((u, v) =>
      uplift.at(u, v) * (1 + 0.25 * chance.noise2(u * 22, v * 22))
    );
    for (let step = 0; step < steps; step++) {
      if (step % STEPS_PER_FILL === 0) fillPits(heights);
      areas = erode(heights, steepness, rate, chance);
      creep(heights);
    }
  }

  // Frost shatters the high ridges, where little water runs.
  heights = heights.map((u, v, i) => {
    const height = heights.values[i], exposure = smoothstep(2e-4, 0, areas[i]);
    const crag = 0.5 - Math.abs(chance.fractal2(u, v, 22, 4, 0.58));
    return height * (1 + 0.011 * crag * (0.5 + 0.5 * exposure));
  });

  const lowest = heights.values.reduce((a, b) => Math.min(a, b));
  const highest = heights.values.reduce((a, b) => Math.max(a, b));
  return {
    heights: heights.map((_u, _v, i) => PEAK * (heights.values[i] - lowest) / (highest - lowest)),
    drainage: heights.map((_u, _v, i) => Math.log10(areas[i])),
  };
}

/** What grows or lies on the ground, by altitude, slope and shelter. */
function cover(heights: Field, drainage: Field, chance: Chance): Image {
  const step = 1 / (heights.columns - 1);
  const slopes = heights.map((u, v) => {
    const east = heights.at(u + step, v) - heights.at(u - step, v);
    const south = heights.at(u, v + step) - heights.at(u, v - step);
    return Math.sqrt(east * east + south * south) / (2 * step);
  });
  const hollows = heights.map((u, v, i) =>
    (heights.around(u, v, 4) - heights.values[i]) / (4 * step)
  );
  const patches = heights.map((u, v) => chance.fractal2(u, v, 7, 5, 0.65));

  return paint(TEXELS, TEXELS, (u, v) => {
    const grain = chance.fractal2(u, v, 190, 2, 0.9), patch = patches.at(u, v);
    const slope = slopes.at(u, v), hollow = hollows.at(u, v);
    const altitude = heights.at(u, v) / PEAK + 0.035 * patch + 0.012 * grain;

    let color = mix3(MEADOW, PASTURE, smoothstep(0.05, 0.4, altitude + 0.08 * patch));
    const wooded = smoothstep(0.33, 0.27, altitude - 0.1 * hollow) *
      smoothstep(0.24, 0.34, slope - 0.2 * patch + 0.05 * grain);
    color = mix3(color, scale3(FOREST, 1 + 0.16 * grain), wooded);
    color = mix3(color, SCREE, smoothstep(0.36, 0.48, altitude + 0.25 * hollow));
    const bare = smoothstep(1.25, 1.55, slope + 0.7 * altitude - 0.7 * hollow + 0.06 * grain);
    color = mix3(color, scale3(ROCK, 1 + 0.1 * patch + 0.06 * grain), bare);
    color = scale3(color, 1 + 0.035 * grain - 0.25 * hollow);
    color = mix3(color, WATER, 0.85 * smoothstep(-3, -2.2, drainage.at(u, v)));
    return mix3(
      color,
      SNOW,
      smoothstep(0.53, 0.58, altitude + 0.3 * hollow - 0.17 * (slope - 0.8)),
    );
  });
}
