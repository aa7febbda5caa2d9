// The samples' Voronoi cells, flooded over the ground's faces. So they pass over every seam, and
// never through a thin wall.

import { filled, List, NONE } from "../../kernel/assembly/arrays.ts";
import {
  addScaled,
  dot,
  normalize,
  scale,
  sub,
  xOf,
  yOf,
  zOf,
} from "../../kernel/assembly/vec3.ts";
import { faceOf } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Draft } from "./draft.ts";
import type { Ground } from "./ground.ts";

/** Sums over one cell. Offsets are from `site`, where its sample stood. */
export class Cell {
  site: v128 = f32x4.splat(0);
  /** Of mass times offset, with the mass in w. */
  moment: v128 = f32x4.splat(0);
  flux: v128 = f32x4.splat(0);
  /** The rows of the quadric of its faces' planes, by area, with the right-hand side in w. */
  x: v128 = f32x4.splat(0);
  y: v128 = f32x4.splat(0);
  z: v128 = f32x4.splat(0);

  clear(site: v128): void {
    this.site = site;
    this.moment =
      this.flux =
      this.x =
      this.y =
      this.z =
        f32x4.splat(0);
  }
}

export class Cells {
  /** By vertex. Those that are gone have none. */
  private cells: List<Cell | null> = new List<Cell | null>();
  /** For each of the ground's faces: its mass, and the nearest sample with its squared distance. */
  private masses: StaticArray<f32>;
  private owners: StaticArray<i32>;
  private distances: StaticArray<f32>;
  private front: List<i32> = new List<i32>();
  private nextFront: List<i32> = new List<i32>();

  constructor(private draft: Draft, private ground: Ground) {
    const count = ground.areas.length, masses = new StaticArray<f32>(count);
    // Relaxed samples have the square root of the density that weights them.
    for (let face = 0; face < count; face++) {
      const spacing = ground.surface.spacingOver(face), square = spacing * spacing;
      masses[face] = ground.areas[face] / square / square;
    }
    this.masses = masses;
    this.owners = filled<i32>(count, NONE);
    this.distances = new StaticArray<f32>(count);
  }

  of(v: i32): Cell {
    return changetype<Cell>(this.cells.at(v));
  }

  /** Finds the cells anew, and from them the way that each sample faces. */
  measure(): void {
    const draft = this.draft, mesh = draft.mesh, ground = this.ground;
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (v == this.cells.length) this.cells.push(mesh.outgoing[v] == NONE ? null : new Cell());
      if (mesh.outgoing[v] != NONE) this.of(v).clear(mesh.points[v]);
    }
    this.flood();
    for (let face = 0; face < ground.areas.length; face++) {
      const v = this.owners[face];
      if (v == NONE) continue;
      const cell = this.of(v), offset = sub(ground.centroids[face], cell.site);
      const normal = ground.normals[face], area = ground.areas[face];
      const plane = scale(f32x4.replace_lane(normal, 3, dot(normal, offset)), area);
      cell.moment = addScaled(cell.moment, f32x4.replace_lane(offset, 3, 1), this.masses[face]);
      // A cell that wraps round a thin limb faces as its own side does.
      cell.flux = addScaled(cell.flux, normal, area * (1 + dot(normal, draft.normals[v])));
      cell.x = addScaled(cell.x, plane, xOf(normal));
      cell.y = addScaled(cell.y, plane, yOf(normal));
      cell.z = addScaled(cell.z, plane, zOf(normal));
    }
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (mesh.outgoing[v] == NONE) continue;
      const flux = this.of(v).flux;
      if (dot(flux, flux) > 0) draft.normals[v] = normalize(flux);
    }
  }

  private flood(): void {
    const mesh = this.draft.mesh, twin = this.ground.surface.twin;
    let front = this.front, nextFront = this.nextFront;
    this.distances.fill(Infinity);
    for (let v = 0; v < mesh.vertexCount; v++) {
      if (mesh.outgoing[v] != NONE) this.claim(this.draft.seats[v], v, front);
    }
    while (front.length > 0) {
      for (let i = 0; i < front.length; i++) {
        const face = front.at(i), v = this.owners[face];
        for (let h = 3 * face; h < 3 * face + 3; h++) {
          if (twin[h] != NONE) this.claim(faceOf(twin[h]), v, nextFront);
        }
      }
      const spent = front;
      front = nextFront;
      nextFront = spent;
      spent.length = 0;
    }
  }

  @inline
  private claim(face: i32, v: i32, front: List<i32>): void {
    const offset = sub(this.ground.centroids[face], this.draft.mesh.points[v]);
    if (dot(offset, offset) >= this.distances[face]) return;
    this.distances[face] = dot(offset, offset);
    this.owners[face] = v;
    front.push(face);
  }
}
