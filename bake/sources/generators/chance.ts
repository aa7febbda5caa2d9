import {
  createNoise2D,
  createNoise3D,
  type NoiseFunction2D,
  type NoiseFunction3D,
} from "simplex-noise";

/** Not a whole number, so that the octaves' lattices never line up. */
const LACUNARITY = 2.07;

/** All that is random in one model: a stream of numbers, and noise fields from -1 to 1. */
export class Chance {
  readonly noise2: NoiseFunction2D;
  readonly noise3: NoiseFunction3D;
  #counter: number;

  constructor(seed: number) {
    this.#counter = scramble(seed);
    this.noise2 = createNoise2D(() => this.between(0, 1));
    this.noise3 = createNoise3D(() => this.between(0, 1));
  }

  /** The next number of the stream, uniform from `low` up to `high`. */
  between(low: number, high: number): number {
    this.#counter = (this.#counter + 0x9e3779b9) | 0;
    return low + (high - low) * (scramble(this.#counter) >>> 0) / 2 ** 32;
  }

  /** Octaves of 2D noise, each `gain` times as strong as the last. The first has amplitude 1. */
  fractal2(x: number, y: number, frequency: number, octaves: number, gain = 0.5): number {
    let sum = 0;
    for (let i = 0, amplitude = 1; i < octaves; i++, amplitude *= gain, frequency *= LACUNARITY) {
      // Noise is zero at the origin in every octave; the offset moves that spot out of sight.
      sum += amplitude * this.noise2(x * frequency + 17.3, y * frequency + 41.7);
    }
    return sum;
  }

  /** As {@linkcode fractal2}, in space. */
  fractal3([x, y, z]: number[], frequency: number, octaves: number, gain = 0.5): number {
    let sum = 0;
    for (let i = 0, amplitude = 1; i < octaves; i++, amplitude *= gain, frequency *= LACUNARITY) {
      sum += amplitude * this.noise3(x * frequency + 17.3, y * frequency + 41.7, z * frequency);
    }
    return sum;
  }
}

/** MurmurHash3's 32-bit finaliser. */
function scramble(bits: number): number {
  bits = Math.imul(bits ^ bits >>> 16, 0x85ebca6b);
  bits = Math.imul(bits ^ bits >>> 13, 0xc2b2ae35);
  return bits ^ bits >>> 16;
}
