// Eq. 4 cannot tell two parallel surfaces apart, so a wall may cover its window at no cost. This
// counts the pixels that one piece of a mesh takes from another.

import { DisjointSets } from "../../../collapse/assembly/disjoint_sets.ts";
import { faceOf } from "../../../collapse/assembly/halfedge_mesh.ts";
import { List, NONE } from "../../../kernel/assembly/arrays.ts";
import type { Surface } from "../surface.ts";

export class Swaps {
  /** By a face's number, its piece: the faces of one material that hang together. 0 is background. */
  private pieces: StaticArray<i32>;
  /** For each piece and view, the pixels that it has gained in the trial. */
  private gains: StaticArray<i32>;
  private isListed: StaticArray<bool>;
  /** The places in `gains` that may not be 0. */
  private listed: List<i32> = new List<i32>();

  /** `numbers` has each face's, from 1. */
  constructor(surface: Surface, numbers: StaticArray<i32>, private views: i32) {
    const mesh = surface.mesh, source = surface.source, sets = new DisjointSets(mesh.facesLeft + 1);
    for (let h = 0; h < 3 * mesh.faceCount; h++) {
      if (mesh.isRemoved[faceOf(h)] || mesh.twin[h] == NONE) continue;
      const a = faceOf(h), b = faceOf(mesh.twin[h]);
      if (source.materialOf(mesh.sourceFace[a]) != source.materialOf(mesh.sourceFace[b])) continue;
      sets.unite(numbers[a], numbers[b]);
    }
    const pieces = new StaticArray<i32>(mesh.facesLeft + 1);
    let count = 0;
    for (let i = 0; i < pieces.length; i++) if (sets.rootOf(i) == i) pieces[i] = count++;
    for (let i = 0; i < pieces.length; i++) pieces[i] = pieces[sets.rootOf(i)];
    this.pieces = pieces;
    this.gains = new StaticArray<i32>(count * views);
    this.isListed = new StaticArray<bool>(count * views);
  }

  /** One pixel changes hands. A trial must take back all its moves. */
  @inline
  move(view: i32, from: i32, to: i32): void {
    const loser = this.pieces[from], winner = this.pieces[to];
    if (loser == winner) return;
    this.gain(loser * this.views + view, -1);
    this.gain(winner * this.views + view, 1);
  }

  /** Over all views. What the background gains or loses is left to eq. 4. */
  count(): i32 {
    const listed = this.listed;
    let twice = 0;
    for (let i = 0; i < listed.length; i++) {
      const size = abs(this.gains[listed.at(i)]);
      twice += listed.at(i) < this.views ? -size : size;
    }
    return twice / 2;
  }

  endTrial(): void {
    for (let i = 0; i < this.listed.length; i++) this.isListed[this.listed.at(i)] = false;
    this.listed.length = 0;
  }

  private gain(place: i32, pixels: i32): void {
    if (!this.isListed[place]) this.listed.push(place);
    this.isListed[place] = true;
    this.gains[place] += pixels;
  }
}
