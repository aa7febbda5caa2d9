import { NONE } from "../../kernel/assembly/arrays.ts";
import { complex, inner, minus, plus, scaled, times } from "../../kernel/assembly/complex.ts";
import type { Domain } from "./domain.ts";
import { faceOf } from "../../collapse/assembly/halfedge_mesh.ts";

/** An end this little beyond a side, in barycentric units, is rounding: it has arrived. */
const ARRIVAL_SLACK: f64 = 1e-10;

/** A straight line across the domain, followed one patch at a time. */
export class Walk {
  patch: i32 = 0;
  /** The line's end, in the chart of `patch`. */
  end: v128 = complex(0, 0);
  /** The rotation from the first chart to this one. */
  turn: v128 = complex(1, 0);
  /** The side that was last left, and how far along it and along the line that was. */
  side: i32 = NONE;
  sideFraction: f64 = 0;
  lineFraction: f64 = 0;
  private start: v128 = complex(0, 0);
  private stepsLeft: i32 = 0;

  constructor(private domain: Domain) {}

  begin(patch: i32, start: v128, end: v128): void {
    this.patch = patch;
    this.start = start;
    this.end = end;
    this.turn = complex(1, 0);
    this.side = NONE;
    this.stepsLeft = 4 * this.domain.patchCount;
  }

  /** Crosses into the next patch, or returns false in the one that holds the end. */
  step(): bool {
    const domain = this.domain, entry = this.side == NONE ? NONE : domain.twin[this.side];
    let exit = NONE, earliest = Infinity;
    for (let side = 3 * this.patch; side < 3 * this.patch + 3; side++) {
      const atEnd = domain.inside(side, this.end);
      if (atEnd >= -ARRIVAL_SLACK || side == entry || domain.twin[side] == NONE) continue;
      const atStart = domain.inside(side, this.start);
      const fraction = atStart > atEnd ? atStart / (atStart - atEnd) : 0;
      if (fraction >= earliest) continue;
      earliest = fraction;
      exit = side;
    }
    if (exit == NONE || --this.stepsLeft < 0) return false;

    const crossing = plus(this.start, scaled(minus(this.end, this.start), earliest));
    const along = domain.along(exit), turn = domain.turnAcross[exit];
    this.side = exit;
    this.sideFraction = inner(minus(crossing, domain.corner[exit]), along) / inner(along, along);
    this.lineFraction = earliest;
    this.patch = faceOf(domain.twin[exit]);
    this.start = domain.carry(exit, turn, this.start);
    this.end = domain.carry(exit, turn, this.end);
    this.turn = times(turn, this.turn);
    return true;
  }

  finish(): void {
    while (this.step());
  }
}
