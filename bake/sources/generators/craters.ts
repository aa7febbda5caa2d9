import type { Vec3 } from "../../../bundle/vector.ts";
import { mix, smoothstep } from "./blend.ts";
import type { Chance } from "./chance.ts";

const COUNT = 2200;
const SMALLEST = 0.016;
const LARGEST = 0.5;
/** The number of craters wider than r goes as r to the minus this. */
const SIZE_EXPONENT = 1.9;
/** Ejecta end this many radii from the centre. */
const REACH = 2;
/** Cells a side in the grid that finds the craters near a point. */
const CELLS = 24;

interface Crater {
  centre: Vec3;
  radius: number;
  /** 0 for a shallow, worn dish; 1 for a sharp, bright bowl. */
  freshness: number;
}

/** Impact craters on the unit sphere. */
export class Craters {
  readonly #cells: Crater[][] = Array.from({ length: CELLS ** 3 }, () => []);

  constructor(chance: Chance) {
    const rarest = (SMALLEST / LARGEST) ** SIZE_EXPONENT;
    for (let rank = 0; rank < COUNT; rank++) {
      const y = chance.between(-1, 1), angle = chance.between(0, 2 * Math.PI);
      const ring = Math.sqrt(1 - y * y);
      // Sizes go by rank, not by lot, so that every seed has its few great basins.
      const share = mix(rarest, 1, rank / COUNT);
      const radius = SMALLEST * share ** (-1 / SIZE_EXPONENT);
      this.#insert({
        centre: [ring * Math.cos(angle), y, ring * Math.sin(angle)],
        radius,
        freshness: chance.between(0.2 + radius, 1) ** 2,
      });
    }
  }

  /** The height that craters add at a point, and how much they lighten or darken it. */
  at(point: Vec3): { height: number; brightness: number } {
    let height = 0, brightness = 0;
    const near =
      this.#cells[(cellOf(point[0]) * CELLS + cellOf(point[1])) * CELLS + cellOf(point[2])];
    for (const { centre, radius, freshness } of near) {
      const x = point[0] - centre[0], y = point[1] - centre[1], z = point[2] - centre[2];
      const squared = (x * x + y * y + z * z) / (radius * radius);
      if (squared >= REACH * REACH) continue;
      const distance = Math.sqrt(squared);
      const blanket = (REACH - distance) / (REACH - 1);
      const ejecta = 0.22 * blanket * blanket * blanket;
      const bowl = squared - 0.78;
      const softness = mix(0.22, 0.04, freshness);
      const inside = smoothstep(1 + softness, 1 - softness, distance);
      height += radius * mix(0.14, 0.42, freshness) * (1 - 0.7 * radius) *
        mix(ejecta, bowl, inside);
      brightness += freshness * mix(blanket * blanket, 1.7 * squared - 0.7, inside);
    }
    return { height, brightness };
  }

  #insert(crater: Crater): void {
    const [low, high] = [-REACH, REACH].map((side) =>
      crater.centre.map((coordinate) => cellOf(coordinate + side * crater.radius))
    );
    for (let x = low[0]; x <= high[0]; x++) {
      for (let y = low[1]; y <= high[1]; y++) {
        for (let z = low[2]; z <= high[2]; z++) {
          this.#cells[(x * CELLS + y) * CELLS + z].push(crater);
        }
      }
    }
  }
}

function cellOf(coordinate: number): number {
  return Math.min(Math.max(Math.floor((coordinate + 1) / 2 * CELLS), 0), CELLS - 1);
}
