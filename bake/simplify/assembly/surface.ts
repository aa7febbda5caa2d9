import type { HalfedgeMesh } from "../../collapse/assembly/halfedge_mesh.ts";
import type { Obstacle } from "../../collapse/assembly/link.ts";
import type { Charts } from "./charts.ts";
import { Lines } from "./lines.ts";
import type { Remainder } from "./remainder.ts";
import type { Shades } from "./shades.ts";
import type { Source } from "./source.ts";
import { Topology } from "./topology.ts";

/** A mesh that is being simplified, and all that every rule must keep in step with it. */
export class Surface {
  topology: Topology;
  lines: Lines;
  /** Whether border vertices must all stay. */
  locksBorder: bool = false;
  /** Whether collapses keep well clear of folds, and spare the topology. A stuck mesh gives that up. */
  isStrict: bool = true;

  /** `grain` is about how long the result's edges will be. */
  constructor(
    public mesh: HalfedgeMesh,
    public source: Source,
    /** If it has any uvs, colours or materials. */
    public charts: Charts | null,
    public shades: Shades,
    grain: f32,
  ) {
    this.topology = new Topology(mesh);
    this.lines = new Lines(mesh, source, charts, grain);
  }

  /** Whether `v` may go along `edge` though that changes the topology. */
  mayOvercome(obstacle: Obstacle, edge: i32, v: i32, third: i32): bool {
    const topology = this.topology;
    return (topology.isCrowding || !this.isStrict) &&
      topology.mayOvercome(obstacle, edge, v, third);
  }

  /** The surface of a `remainder` of its mesh. */
  copied(remainder: Remainder): Surface {
    const mesh = remainder.copy, ours = this.charts;
    const charts: Charts | null = ours ? ours.copiedTo(remainder, mesh) : null;
    const shades = this.shades.copiedTo(remainder, mesh);
    const copy = new Surface(mesh, this.source, charts, shades, this.lines.grain);
    copy.locksBorder = this.locksBorder;
    copy.topology.keepsParts = this.topology.keepsParts;
    return copy;
  }
}
