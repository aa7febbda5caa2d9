// The shape of a conch. It grows by sweeping one profile round an axis while scaling it by a fixed
// factor each turn. Here y points to the apex, at the origin, and the last turn has scale 1.
//
//         /\          A point is named by its `turn`, from 0 at the apex to WHORLS at the lip,
//        /__\         and by `along`, its place on the profile:
//      _/____\_   0   the suture, where a whorl meets the one before
//     <        >  2   the shoulder, which bears the knobs
//      \      /   3   where the next whorl's suture will lie: the rest shows on the last turn only
//       \    /
//        \  /
//         \/      13  the tip of the canal

import type { Vec3 } from "../../../bundle/vector.ts";
import { mix, smoothstep } from "./blend.ts";
import type { Chance } from "./chance.ts";

/** Turns from the apex to the lip. */
export const WHORLS = 5;
/** The `along` at which the next whorl covers this one. */
export const COVERED = 3;
/** The `along` of the tip. */
export const TIP = 13;

/** Ribs in a turn. Not a whole number, so that they do not line up from whorl to whorl. */
const RIBS = 10.4;
const GROWTH = 1.7;
/** The profile at each whole `along`. Entry COVERED is GROWTH times entry 0. */
const RADII = [0.46, 0.6, 0.76, 0.782, 0.77, 0.73, 0.66, 0.57, 0.46, 0.35, 0.26, 0.2, 0.16, 0.13];
const DROPS = [0.9, 1.08, 1.25, 1.53, 1.72, 1.9, 2.08, 2.26, 2.43, 2.6, 2.77, 2.94, 3.08, 3.15];

/** The point that stands `relief` above the smooth shell, in units of the whorl's own size. */
export function whorlPoint(turn: number, along: number, relief: number): Vec3 {
  const scale = GROWTH ** (turn - WHORLS);
  // The first whorl starts as a plain cone, which the apex can cap.
  const youth = smoothstep(1, 0, turn), share = along / COVERED;
  let radius = mix(spline(RADII, along), mix(RADII[0], RADII[COVERED], share), youth);
  let drop = mix(spline(DROPS, along), mix(DROPS[0], DROPS[COVERED], share), youth);

  const flare = smoothstep(WHORLS - 0.2, WHORLS + 0.06, turn) ** 2;
  radius += 0.3 * flare * smoothstep(0, 2.5, along) * smoothstep(TIP + 1, 6, along) + relief;
  drop -= 0.6 * relief * smoothstep(COVERED, 1.5, along);

  // Every turn ends at the same tip, so that no hole is left along the axis.
  const reach = Math.max(along - COVERED, 0) / (TIP - COVERED);
  radius *= scale * Math.sqrt(1 - reach ** 16);
  drop = scale * drop + (1 - scale) * DROPS[TIP] * reach * reach;
  const angle = 2 * Math.PI * turn, bend = 0.16 * smoothstep(2, 3.8, drop);
  return [-radius * Math.cos(angle) + bend, -drop, radius * Math.sin(angle)];
}

/** The features of the surface, each from about 0 to 1, and the relief that they add up to. */
export interface Ornament {
  rib: number;
  cord: number;
  /** From -1 to 1. */
  growthLine: number;
  /** The glaze that the animal spreads in front of its aperture. */
  callus: number;
  relief: number;
}

/** Ribs and knobs across the whorl, cords along it, and the lines left by earlier lips. */
export function ornamentAt(turn: number, along: number, chance: Chance): Ornament {
  const age = turn + 0.012 * Math.sin(0.7 * along) + 0.012 * chance.noise2(turn * 3, along * 0.1);
  const phase = age * RIBS;
  const crest = 0.5 + 0.5 * Math.cos(2 * Math.PI * phase), rib = crest * crest;
  const vigour = 1 + 0.3 * chance.noise2(Math.round(phase) * 7.3, 0.5);
  const peak = rib / (1 + 5 * (along - 2) ** 2), knob = vigour * peak * Math.sqrt(peak);
  const wave = Math.cos(2 * Math.PI * 1.5 * along);
  const cord = smoothstep(-0.3, 1.1, wave) + 0.35 * smoothstep(-0.4, -1, wave);
  const growthLine = chance.fractal2(age, along * 0.004, 38, 2, 0.7) / 1.7;

  const edge = WHORLS - 0.93 + 0.05 * Math.sin(Math.PI * (along - COVERED) / (TIP - COVERED));
  const callus = smoothstep(edge, edge - 0.04, turn) * smoothstep(COVERED, COVERED + 0.6, along);
  const ridge = 0.15 * knob + 0.04 * rib * vigour * smoothstep(11, 3, along);
  const sculpture = ridge * smoothstep(WHORLS, WHORLS - 0.07, turn) +
    0.01 * cord * (1 + 0.6 * rib) + 0.0045 * growthLine * smoothstep(TIP - 1, 7, along);
  // Relief dies out at the sutures, where neighbouring whorls must agree. The last has only one.
  const lower = smoothstep(0, 0.3, Math.abs(along - COVERED));
  const room = smoothstep(0, 0.5, along) * mix(lower, 1, smoothstep(0, 0.05, turn - WHORLS + 1));
  const relief = sculpture * room * smoothstep(TIP, TIP - 2, along) * smoothstep(0, 1.8, turn) *
    (1 - callus);
  return { rib, cord, growthLine, callus, relief };
}

/** The Catmull-Rom curve through `values`, which stand at whole numbers. */
function spline(values: number[], at: number): number {
  const i = Math.min(Math.floor(at), values.length - 2), t = at - i;
  const from = values[i], to = values[i + 1];
  const slopeFrom = i > 0 ? (to - values[i - 1]) / 2 : to - from;
  const slopeTo = i + 2 < values.length ? (values[i + 2] - from) / 2 : to - from;
  return mix(from, to, t * t * (3 - 2 * t)) + t * (1 - t) * (slopeFrom * (1 - t) - slopeTo * t);
}
