// The cheapest strip round a base vertex. The graph's nodes are the edges of the rows, patch after
// patch. A strip that collapses an edge goes on with one of the two edges that meet at the apex
// above it: any other would not leave a regular lattice. So the graph has layers and no cycles, and
// one sweep finds the shortest paths. A closed strip must end where it began, and takes one sweep
// for each beginning.

import { List } from "../../kernel/assembly/arrays.ts";
import { complex, im, plus, re } from "../../kernel/assembly/complex.ts";

/** Costs are pairs: the second only breaks the first's ties. */
function isCheaper(a: v128, b: v128): bool {
  return re(a) < re(b) || (re(a) == re(b) && im(a) < im(b));
}

export class StripGraph {
  private costs: List<v128> = new List<v128>();
  /** For each row, its first node, and the x of its first edge less that of the row before. */
  private first: List<i32> = new List<i32>();
  private indent: List<i32> = new List<i32>();
  private total!: StaticArray<v128>;
  private cameFrom!: StaticArray<i32>;

  addRow(indent: i32): void {
    this.first.push(this.costs.length);
    this.indent.push(indent);
  }

  addEdge(cost: v128): void {
    this.costs.push(cost);
  }

  /** For each row, which of its edges. The last row of a closed strip is its first again. */
  cheapestStrip(isClosed: bool): StaticArray<i32> {
    const rows = this.first.length, width = this.first.at(1), lastRow = this.first.at(rows - 1);
    this.first.push(this.costs.length);
    this.total = new StaticArray<v128>(this.costs.length);
    this.cameFrom = new StaticArray<i32>(this.costs.length);
    const strip = new StaticArray<i32>(rows);
    let least = complex(Infinity, Infinity);
    for (let end = 0; end < width; end++) {
      if (isClosed) this.sweep(end, end + 1);
      else if (end == 0) this.sweep(0, width);
      if (end > 0 && !isCheaper(this.total[lastRow + end], least)) continue;
      least = this.total[lastRow + end];
      for (let row = rows - 1, node = lastRow + end; row >= 0; node = this.cameFrom[node], row--) {
        strip[row] = node - this.first.at(row);
      }
    }
    return strip;
  }

  /** The paths that begin with the edges `from` up to `to`. */
  private sweep(from: i32, to: i32): void {
    const total = this.total, costs = this.costs, first = this.first;
    for (let node = 0; node < first.at(1); node++) {
      total[node] = node >= from && node < to ? costs.at(node) : complex(Infinity, Infinity);
    }
    for (let row = 1; row < this.indent.length; row++) {
      const begin = first.at(row - 1), end = first.at(row);
      for (
        let node = end, below = begin + this.indent.at(row);
        node < first.at(row + 1);
        node++, below++
      ) {
        const left = max(below - 1, begin), right = min(below, end - 1);
        const before = isCheaper(total[right], total[left]) ? right : left;
        total[node] = plus(total[before], costs.at(node));
        this.cameFrom[node] = before;
      }
    }
  }
}
