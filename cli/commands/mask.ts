import { encode } from "fast-png";
import { luminanceOf } from "../../bake/masking/luminance.ts";
import { MASKING_METHODS, maskingMap } from "../../bake/masking/masking_map.ts";
import { readRaster } from "../../bake/sources/images/decode.ts";
import { writeFileAtomically } from "../../bake/write_file.ts";
import { InputError } from "../../bundle/input_error.ts";
import type { Command } from "../command.ts";
import { Files } from "../files.ts";
import { choice, text, toggle } from "../flags.ts";
import { report } from "../terminal.ts";
import { UsageError } from "../usage_error.ts";

/** The masking that is written as white. It is fixed, so that two maps can be compared. */
const WHITE = 4;

const flags = {
  out: text("F.png", "the map to write"),
  method: choice(MASKING_METHODS, "a model of vision, or a faster wavelet one (default: sarnoff)"),
  json: toggle("print the figures as one JSON object"),
};

/** Writes a picture's masking map. */
export const command: Command<typeof flags> = {
  operand: "PICTURE",
  about: `\
Writes a grey map of how well each part of a picture hides errors. Black is 0, or not at all, and
white is ${WHITE}. An even area has under 1, and a bold, fine pattern 2 to 3. Transparent pixels are
left out, and their border is no pattern.`,
  flags,

  async run(path, { out, method = "sarnoff", json }) {
    if (!out && !json) throw new UsageError("mask needs --out F.png, or --json");
    const files = new Files();
    await files.willWrite("--out", out, ".png");
    await files.checkApart([path]);
    const picture = luminanceOf(await readRaster(path, files)), { width, height } = picture;
    const covered = picture.coverage.reduce((sum, is) => sum + is, 0);
    if (covered === 0) throw new InputError(`Cannot mask ${path}: all of it is transparent`);

    const start = performance.now();
    const map = await maskingMap(picture, method);
    const seconds = (performance.now() - start) / 1000;
    const grey = new Uint8ClampedArray(map.length);
    let [sum, max] = [0, 0];
    for (let pixel = 0; pixel < map.length; pixel++) {
      grey[pixel] = 255 / WHITE * map[pixel];
      sum += map[pixel];
      max = Math.max(max, map[pixel]);
    }
    if (out) await writeFileAtomically(out, encode({ width, height, data: grey, channels: 1 }));
    const mean = sum / covered;
    report(
      json,
      { width, height, method, mean, max, seconds },
      `Masking is ${mean.toFixed(2)} on average, and at most ${max.toFixed(2)}` +
        (out ? `\nWrote ${out}` : ""),
    );
  },
};
