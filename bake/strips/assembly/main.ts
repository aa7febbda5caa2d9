// The strips kernel's entry points: steps 10 to 12 of Algorithm 1 in Lambert, Bénard and Guennebaud
// 2018, for one base vertex. `begin`, `addPatch` for each patch round it in turn, `collapseStrip`,
// and then each patch's `narrowedUvs` and `narrowedPositions`. Positions are in grid steps.

import { List } from "../../kernel/assembly/arrays.ts";
import { complex } from "../../kernel/assembly/complex.ts";
import { Surface } from "../../metric/assembly/surface.ts";
import { Collapse } from "./collapse.ts";
import { EdgeCost } from "./edge_cost.ts";
import { Excess } from "./excess.ts";
import { Hexagon } from "./hexagon.ts";
import { LindstromTurk } from "./ltm.ts";
import { Patch } from "./patch.ts";
import { Qem } from "./qem.ts";
import type { Rule } from "./rule.ts";
import { StripGraph } from "./search.ts";
import { VolUv } from "./voluv.ts";

/** As `RULES` in ../collapse_strip.ts. */
const QEM = 0;
const LTM = 1;
/** More than any sum of errors in grid steps, so that a strip folds only if all of them do. */
const FOLD_COST: f64 = 1e12;

let rule!: Rule;
let collapse!: Collapse;
let patches!: List<Patch>;
let edgeCosts!: List<EdgeCost>;
let excess!: Excess;
let results!: List<Surface>;

export function begin(ruleNumber: i32): void {
  if (ruleNumber == QEM) rule = new Qem();
  else if (ruleNumber == LTM) rule = new LindstromTurk();
  else rule = new VolUv();
  collapse = new Collapse();
  patches = new List<Patch>(8);
  edgeCosts = new List<EdgeCost>(8);
  results = new List<Surface>(8);
}

/** Takes a lattice with the sizes of `Hexagon`, and which of its corners the base vertex is. */
export function addPatch(
  a: i32,
  b: i32,
  c: i32,
  corner: i32,
  isFarSideOpen: bool,
  uvs: StaticArray<v128>,
  positions: StaticArray<f32>,
): void {
  const hexagon = new Hexagon(a, b, c, corner);
  const patch = new Patch(patches.length, hexagon, uvs, positions, isFarSideOpen);
  if (patches.length > 0) patches.at(patches.length - 1).joinTo(patch);
  patches.push(patch);
}

/** Of the last patch, for the QEM rule. An empty array starts them afresh. */
export function addQuadrics(quadrics: StaticArray<u8>): void {
  changetype<Qem>(rule).addPatch(patches.at(patches.length - 1), quadrics);
}

/** Of the last patch. With pieces, strips are chosen by equation 10. */
export function addPiece(
  uvs: StaticArray<v128>,
  positions: StaticArray<f32>,
  indices: StaticArray<i32>,
): void {
  if (edgeCosts.length == 0) excess = new Excess();
  const piece = new Surface(uvs, positions, indices);
  edgeCosts.push(new EdgeCost(excess, patches.at(patches.length - 1).sheet, piece));
}

export function collapseStrip(isClosed: bool): void {
  if (isClosed) patches.at(patches.length - 1).joinTo(patches.at(0));
  const strip = graphOf().cheapestStrip(isClosed);
  for (let i = 0, row = 0; i < patches.length; i++) {
    const patch = patches.at(i), hexagon = patch.hexagon;
    const lastRow = hexagon.lastRow - i32(isClosed && i == patches.length - 1);
    for (let y = i32(i > 0); y <= lastRow; y++) {
      collapse.set(patch, hexagon.left(y) + strip[row++], y);
      rule.place(collapse);
      rule.willContract(collapse);
      collapse.contract(rule.shift, rule.position);
    }
  }
  for (let i = 0; i < patches.length; i++) results.push(patches.at(i).narrowed());
}

/** A patch's first row is the last of the patch before. */
function graphOf(): StripGraph {
  const graph = new StripGraph();
  for (let i = 0; i < patches.length; i++) {
    const patch = patches.at(i), hexagon = patch.hexagon;
    for (let y = i32(i > 0); y <= hexagon.lastRow; y++) {
      const isCounted = y == 0 && patch.previous != null;
      graph.addRow(hexagon.left(y) - hexagon.left(y - 1));
      for (let x = hexagon.left(y); x < hexagon.right(y); x++) {
        graph.addEdge(isCounted ? complex(0, 0) : costOf(patch, x, y));
      }
    }
  }
  return graph;
}

function costOf(patch: Patch, x: i32, y: i32): v128 {
  collapse.set(patch, x, y);
  rule.place(collapse);
  if (rule.folds) return complex(FOLD_COST, rule.cost);
  let cost: f64 = 0;
  for (let i = 0; i < collapse.wingCount && edgeCosts.length > 0; i++) {
    const wing = collapse.wing(i);
    cost += edgeCosts.at(wing.patch.index).of(wing, wing.uvAt(rule.shift), rule.position);
  }
  return complex(cost, rule.cost);
}

export function narrowedUvs(patch: i32): StaticArray<v128> {
  return results.at(patch).uvs;
}

export function narrowedPositions(patch: i32): StaticArray<f32> {
  return results.at(patch).positions;
}

export function narrowedQuadrics(patch: i32): StaticArray<u8> {
  return changetype<Qem>(rule).narrowed(patches.at(patch));
}
