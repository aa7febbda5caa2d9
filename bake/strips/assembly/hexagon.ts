// The pattern of factor 2n is a hexagon of n triangles a side, cut from the regular lattice: its
// six vertices are the patch's corners and the middles of its sides. Each of the lattice's three
// directions belongs to one corner, whose strip collapses one edge in every row of that direction.
//
//        corner 2 ________ middle 1
//                /\  /\  /\             Seen from corner 1, rows run from left to right, and a
//               /__\/__\/__\            point (x, y) has (x, y + 1) and (x + 1, y + 1) above it.
//     middle 2 /\  /\  /\  /\ corner 1  The strip goes from the bottom row to the top one, and
//              \/__\/__\/__\/           leaves a hexagon whose rows are one edge shorter.
//               \  /\  /\  /
//       corner 0 \/__\/__\/ middle 0

/** A lattice as one corner's strip sees it: turned, so that the corner is corner 1. */
export class Hexagon {
  /** Edges from corner 0 to middle 0, on to corner 1, and on to middle 1. */
  width: i32;
  lower: i32;
  upper: i32;

  /** `a`, `b` and `c` are those three counts for the patch as it is stored. */
  constructor(private a: i32, private b: i32, private c: i32, public corner: i32) {
    this.width = corner == 1 ? a : corner == 2 ? c : b;
    this.lower = corner == 1 ? b : corner == 2 ? a : c;
    this.upper = corner == 1 ? c : corner == 2 ? b : a;
  }

  /** What the strip leaves. */
  narrowed(): Hexagon {
    const corner = this.corner;
    return new Hexagon(
      this.a - i32(corner == 1),
      this.b - i32(corner == 0),
      this.c - i32(corner == 2),
      corner,
    );
  }

  /** Vertices are stored row by row in the box round the hexagon, as seen from corner 1. */
  get slots(): i32 {
    return (this.a + this.b + 1) * (this.b + this.c + 1);
  }

  get lastRow(): i32 {
    return this.lower + this.upper;
  }

  left(y: i32): i32 {
    return max(0, y - this.upper);
  }

  right(y: i32): i32 {
    return this.width + min(y, this.lower);
  }

  slot(x: i32, y: i32): i32 {
    const a = this.a, b = this.b, c = this.c, stride = a + b + 1;
    if (this.corner == 1) return y * stride + x;
    if (this.corner == 2) return (b + x - y) * stride + a + b - y;
    return (b + c - x) * stride + b - x + y;
  }

  segments(side: i32): i32 {
    return side == 0 ? this.width + this.lower : side == 1 ? this.upper + this.width : this.lastRow;
  }

  slotOnSide(side: i32, step: i32): i32 {
    if (side == 0) return this.slot(step, max(0, step - this.width));
    if (side == 2) return this.slot(this.left(this.lastRow - step), this.lastRow - step);
    const y = min(this.lower + step, this.lastRow);
    return this.slot(this.right(y) - max(0, step - this.upper), y);
  }

  /** The patch's own number for a side of the turned hexagon. */
  side(turned: i32): i32 {
    return (turned + this.corner + 2) % 3;
  }

  triangles(): StaticArray<i32> {
    const indices = new StaticArray<i32>(6 * (this.a * this.b + this.b * this.c + this.c * this.a));
    for (let y = 0, at = 0; y < this.lastRow; y++) {
      for (let x = this.left(y); x <= this.right(y); x++) {
        if (x < this.right(y)) {
          indices[at++] = this.slot(x, y);
          indices[at++] = this.slot(x + 1, y);
          indices[at++] = this.slot(x + 1, y + 1);
        }
        if (x >= this.left(y + 1) && x < this.right(y + 1)) {
          indices[at++] = this.slot(x, y);
          indices[at++] = this.slot(x + 1, y + 1);
          indices[at++] = this.slot(x, y + 1);
        }
      }
    }
    return indices;
  }
}
