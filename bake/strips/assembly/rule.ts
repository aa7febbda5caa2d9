import { complex, scaled } from "../../kernel/assembly/complex.ts";
import type { Collapse } from "./collapse.ts";

/** A way to place the merged vertex of a collapse, and to say what that costs. */
export abstract class Rule {
  /** What `place` found. */
  shift: v128 = complex(0, 0);
  position: v128 = f32x4.splat(0);
  cost: f64 = 0;
  folds: bool = false;

  /** Takes the rule's own place if that folds nothing, and else the first of some safer ones. */
  place(collapse: Collapse): void {
    const wanted = this.propose(collapse);
    this.folds = !(this.fits(collapse, wanted) || this.fits(collapse, scaled(wanted, 0.5)) ||
      this.fits(collapse, complex(0, 0)) || this.fits(collapse, collapse.toCenter()) ||
      this.fits(collapse, collapse.toKept) || this.fits(collapse, collapse.toGone));
    // That keeps a side's vertices in order, so that `unfold` can mend the rest.
    if (this.folds) this.shift = complex(0, 0);
    this.position = collapse.own.kept.isHeld ? collapse.anchor : this.positionAt(collapse);
    this.cost = this.costOf(collapse);
  }

  /** Told before a collapse is carried out. */
  willContract(_collapse: Collapse): void {}

  /** The best shift, with no regard for borders or folds. */
  protected abstract propose(collapse: Collapse): v128;

  /** The best position to go with `shift`. */
  protected abstract positionAt(collapse: Collapse): v128;

  /** Of `shift` and `position`. */
  protected abstract costOf(collapse: Collapse): f64;

  private fits(collapse: Collapse, shift: v128): bool {
    this.shift = collapse.confined(shift);
    return collapse.hasRoom(this.shift);
  }
}
