/** An evening sky over hills, as a panorama. The scene's own light stands in for its sun. */
import type { Image } from "../../bake/mesh.ts";
import { mix3, scale3, smoothstep } from "../../bake/sources/generators/blend.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { paint } from "../../bake/sources/generators/paint.ts";

/** In sRGB. */
export function paintSky(): Image {
  const chance = new Chance(3);
  return paint(2048, 1024, (u, v) => {
    const turn = 2 * Math.PI * (u - 0.5), y = Math.cos(Math.PI * v), out = Math.sin(Math.PI * v);
    const east = Math.sin(turn), north = Math.cos(turn), glow = (0.5 - 0.5 * east) ** 2;
    const horizon = mix3([150, 150, 175], [255, 190, 125], glow);
    const clear = mix3(horizon, [40, 70, 130], smoothstep(-0.1, 0.55, y));
    const above = out / (Math.abs(y) + 0.18);
    const cloud = smoothstep(0.15, 1.1, chance.fractal2(east * above, 2 * north * above, 0.5, 6));
    const sky = mix3(clear, mix3([170, 160, 180], [255, 215, 170], glow), 0.8 * cloud);
    const ridge = (level: number): number =>
      level + 0.02 * chance.fractal3([east, 40 * level, north], 2.5, 5);
    const far = mix3(sky, scale3(horizon, 0.6), smoothstep(0.002, -0.002, y - ridge(0.03)));
    const land = mix3([62, 66, 72], [38, 42, 34], smoothstep(0, -0.4, y));
    return mix3(far, land, smoothstep(0.002, -0.002, y - ridge(-0.02)));
  });
}
