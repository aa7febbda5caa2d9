import { minus, wedge } from "../../kernel/assembly/complex.ts";
import { storeVec3 } from "../../kernel/assembly/vec3.ts";
import type { Vertex } from "../../levels/assembly/elements.ts";
import { Sheet } from "../../levels/assembly/sheet.ts";
import { unfold } from "../../levels/assembly/unfold.ts";
import { Surface } from "../../metric/assembly/surface.ts";
import type { Hexagon } from "./hexagon.ts";

/** One of the patches round a base vertex, turned so that the vertex is its corner 1. */
export class Patch {
  sheet: Sheet;
  /** The patches across sides 0 and 1, where the strip comes from and goes. */
  previous: Patch | null = null;
  next: Patch | null = null;
  /** For each row, the vertex that its collapse removed. */
  removed: StaticArray<i32>;

  /** Side 2 is held unless it is open, as the patch across it is not at hand. */
  constructor(
    public index: i32,
    public hexagon: Hexagon,
    uvs: StaticArray<v128>,
    positions: StaticArray<f32>,
    isSide2Open: bool,
  ) {
    this.sheet = sheetOf(hexagon, uvs, positions);
    this.removed = new StaticArray<i32>(hexagon.lastRow + 1);
    for (let side = 0; side < 3; side++) {
      for (let step = 0; step < hexagon.segments(side); step++) {
        const vertex = this.onSide(side, step);
        vertex.confine(hexagon.side(side), side == 0);
        vertex.isHeld = step == 0 || (side == 2 && !isSide2Open);
      }
    }
  }

  at(x: i32, y: i32): Vertex {
    return this.sheet.vertices[this.hexagon.slot(x, y)];
  }

  onSide(side: i32, step: i32): Vertex {
    return this.sheet.vertices[this.hexagon.slotOnSide(side, step)];
  }

  joinTo(next: Patch): void {
    this.next = next;
    next.previous = this;
    for (let step = 1, segments = this.hexagon.segments(1); step <= segments; step++) {
      const own = this.onSide(1, step), twin = next.onSide(0, segments - step);
      own.twin = twin;
      twin.twin = own;
    }
  }

  /** For each slot of the narrowed hexagon, the slot that it had. Unused ones have 0. */
  survivors(): StaticArray<i32> {
    const before = this.hexagon, after = before.narrowed();
    const slots = new StaticArray<i32>(after.slots);
    for (let y = 0; y <= before.lastRow; y++) {
      for (let x = before.left(y), to = x; x <= before.right(y); x++) {
        if (before.slot(x, y) != this.removed[y]) slots[after.slot(to++, y)] = before.slot(x, y);
      }
    }
    return slots;
  }

  /** The lattice that the strip has left, with no folds. */
  narrowed(): Surface {
    const hexagon = this.hexagon.narrowed(), survivors = this.survivors();
    const uvs = new StaticArray<v128>(hexagon.slots);
    const positions = new StaticArray<f32>(3 * hexagon.slots);
    for (let slot = 0; slot < survivors.length; slot++) {
      uvs[slot] = this.sheet.vertices[survivors[slot]].uv;
      storeVec3(positions, slot, this.sheet.vertices[survivors[slot]].position);
    }
    const level = new Surface(uvs, positions, hexagon.triangles());
    if (!hasFold(level)) return level;
    const sheet = new Sheet(level, level.triangleCount);
    for (let side = 0; side < 3; side++) {
      for (let step = 0; step < hexagon.segments(side); step++) {
        sheet.vertices[hexagon.slotOnSide(side, step)].hold();
      }
    }
    unfold(sheet);
    sheet.save();
    return level;
  }
}

function sheetOf(hexagon: Hexagon, uvs: StaticArray<v128>, positions: StaticArray<f32>): Sheet {
  const level = new Surface(uvs, positions, hexagon.triangles());
  const sheet = new Sheet(level, level.triangleCount);
  sheet.update();
  return sheet;
}

function hasFold(level: Surface): bool {
  for (let t = 0; t < level.triangleCount; t++) {
    const origin = level.uv(t, 0);
    if (!(wedge(minus(level.uv(t, 1), origin), minus(level.uv(t, 2), origin)) > 0)) return true;
  }
  return false;
}
