// Only the surface that can be seen is made, as three sheets that close into a sphere: the outside,
// a cap on its apex, and a throat that leads in from the aperture and ends round the bend.

import type { Vec3 } from "../../../bundle/vector.ts";
import type { Mesh } from "../../mesh.ts";
import { mix, mix3, scale3, smoothstep } from "./blend.ts";
import type { Chance } from "./chance.ts";
import { sewSheets, type Sheet } from "./sheets.ts";
import { COVERED, ornamentAt, TIP, whorlPoint, WHORLS } from "./whorl.ts";

/** With these the three sheets have 1,474 thousand triangles. */
const TURN_COLUMNS = 800, ROWS_PER_ALONG = 32, THROAT_RINGS = 129, CAP_RINGS = 4;
const WHORL_ROWS = COVERED * ROWS_PER_ALONG, PROFILE_ROWS = TIP * ROWS_PER_ALONG;
const SKIRT_ROWS = PROFILE_ROWS - WHORL_ROWS;
const LIP_RINGS = 14;
const THROAT_TURNS = 0.4;
/** The shell rests on its side, with its aperture towards +z. */
const ROLL = 0.8, LEAN = -1.3;

const IVORY: Vec3 = [226, 210, 184];
const AMBER: Vec3 = [202, 144, 84];
const CHESTNUT: Vec3 = [116, 62, 38];
const GLAZE: Vec3 = [228, 184, 156];
const CORAL: Vec3 = [218, 112, 88];
const GLOOM: Vec3 = [70, 24, 24];

/** A closed conch with a knobbed spire and an open aperture. */
export function seashell(chance: Chance): Mesh {
  const shell = outside(chance);
  const sheets = [shell, throat(shell), cap(shell)];
  return sewSheets(sheets.map((sheet) => ({
    ...sheet,
    pointAt: (column, row) => layDown(sheet.pointAt(column, row)),
  })));
}

/** One turn wide and all the whorls tall: its right edge joins its left edge one whorl lower. */
function outside(chance: Chance): Sheet {
  const rows = (WHORLS - 1) * WHORL_ROWS + PROFILE_ROWS;
  const locate = (column: number, row: number) => {
    // A suture belongs to the whorl above, so that it has one name wherever it is met.
    const whorl = Math.min(Math.ceil(row / WHORL_ROWS), WHORLS) - 1;
    return {
      turn: whorl + column / TURN_COLUMNS,
      along: (row - whorl * WHORL_ROWS) / ROWS_PER_ALONG,
    };
  };
  return {
    columns: TURN_COLUMNS,
    rows,
    texels: [1152, 960],
    pointAt(column, row) {
      const { turn, along } = locate(row === rows ? 0 : column, row);
      return whorlPoint(turn, along, ornamentAt(turn, along, chance).relief);
    },
    colorAt(column, row) {
      const { turn, along } = locate(column, row);
      return pigmentAt(turn, along, chance);
    },
  };
}

/** Bands that follow the spiral, broken into flames where the animal's pigment came and went. */
function pigmentAt(turn: number, along: number, chance: Chance): Vec3 {
  const { rib, cord, growthLine, callus, relief } = ornamentAt(turn, along, chance);
  const band = chance.noise2(along * 0.55, 3.7) + 0.35 * chance.noise2(along * 2.6, 9.1);
  const zigzag = 0.005 * Math.sin(along * 4.7);
  const flame = chance.fractal2(turn + zigzag, along * 0.03, 21, 3, 0.6);
  let color = mix3(IVORY, AMBER, smoothstep(-0.7, 0.7, band + 0.45 * flame + 0.3 * growthLine));
  const dark = smoothstep(0.25, 0.85, flame + 0.45 * band + 0.35 * cord - 0.5 * rib);
  color = mix3(color, CHESTNUT, 0.85 * dark);
  const worn = Math.max(smoothstep(0.05, 0.16, relief), smoothstep(1.8, 0.3, turn));
  color = scale3(mix3(color, IVORY, worn), 0.92 + 0.07 * cord + 0.08 * growthLine);
  const lip = smoothstep(WHORLS - 0.015, WHORLS, turn);
  return mix3(color, GLAZE, Math.max(callus, lip, smoothstep(TIP - 2, TIP - 0.4, along)));
}

/** Rings that run up inside the lip from the tip to the suture, then down the whorl before. */
function throat(shell: Sheet): Sheet {
  const columns = SKIRT_ROWS + PROFILE_ROWS;
  const rimAt = (column: number) =>
    column < PROFILE_ROWS
      ? shell.pointAt(TURN_COLUMNS, shell.rows - column)
      : shell.pointAt(0, shell.rows - columns + column);

  /** The lining, in the gap between the last whorl's smooth surface and the one before. */
  const liningAt = (column: number, depth: number): Vec3 => {
    const outer = column < PROFILE_ROWS;
    const t = outer ? 1 - column / PROFILE_ROWS : (column - PROFILE_ROWS) / SKIRT_ROWS;
    const open = Math.sqrt(1 - depth ** 6), turn = WHORLS - depth * THROAT_TURNS;
    // Only the ends draw in, to leave a wall at the suture and at the tip.
    const down = mix(0.4, t + 0.012 * (1 - t) ** 10 - 0.035 * t ** 10, open);
    const width = 0.46 * Math.sqrt(1 - (2 * t - 1) ** 10) * open;
    return mix3(
      whorlPoint(turn - 1, mix(COVERED, TIP, down), 0),
      whorlPoint(turn, TIP * down, 0),
      0.47 + (outer ? width : -width),
    );
  };

  return {
    columns,
    rows: THROAT_RINGS,
    texels: [256, 128],
    pointAt(column, ring) {
      column %= columns;
      const rim = rimAt(column);
      if (ring === 0) return rim;
      // Near the aperture the lining takes on the rim's ornament, and the lip rolls forward.
      const rolled = Math.min(ring / LIP_RINGS, 1) * Math.PI;
      const start = liningAt(column, 0), point = liningAt(column, (ring / THROAT_RINGS) ** 1.5);
      const kept = mix(
        0.35 * smoothstep(0.45 * THROAT_RINGS, 0, ring),
        1,
        (1 + Math.cos(rolled)) / 2,
      );
      const lip = smoothstep(0, 20, PROFILE_ROWS - column) * smoothstep(0, 40, column);
      const moved = point.map((value, axis) => value + (rim[axis] - start[axis]) * kept) as Vec3;
      moved[2] += 0.04 * lip * Math.sin(rolled);
      return moved;
    },
    colorAt(column, ring) {
      const depth = ring / THROAT_RINGS;
      const ridges = 0.025 * Math.cos(2 * Math.PI * 34 * column / columns);
      const flush = mix3(GLAZE, CORAL, smoothstep(0.08, 0.5, depth + ridges));
      return mix3(flush, GLOOM, smoothstep(0.3, 0.85, depth));
    },
  };
}

/** A small dome whose last ring is the first suture, closed by the first whorl's open end. */
function cap(shell: Sheet): Sheet {
  const columns = TURN_COLUMNS + WHORL_ROWS;
  const start = shell.pointAt(0, 0), apexY = 0.7 * start[1];
  return {
    columns,
    rows: CAP_RINGS,
    texels: [2, 2],
    pointAt(column, ring) {
      column %= columns;
      const rim = column <= TURN_COLUMNS
        ? shell.pointAt(column, 0)
        : shell.pointAt(0, columns - column);
      if (ring === CAP_RINGS) return rim;
      // The rim ends with a step straight down, which the inner rings ease into a circle.
      const out = ring / CAP_RINGS, angle = 2 * Math.PI * column / columns;
      const circle: Vec3 = [start[0] * Math.cos(angle), start[1], -start[0] * Math.sin(angle)];
      const [x, y, z] = mix3(circle, rim, out);
      return [x * out, mix(apexY, y, out * out), z * out];
    },
    colorAt: () => IVORY,
  };
}

function layDown([x, y, z]: Vec3): Vec3 {
  const side = x * Math.cos(ROLL) + z * Math.sin(ROLL);
  return [
    side * Math.cos(LEAN) + y * Math.sin(LEAN),
    y * Math.cos(LEAN) - side * Math.sin(LEAN),
    z * Math.cos(ROLL) - x * Math.sin(ROLL),
  ];
}
