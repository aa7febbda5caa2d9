import { NEVER } from "../../../collapse/assembly/rule.ts";
import type { Quadrics } from "../../../kernel/assembly/quadrics.ts";
import { Descent } from "../descent.ts";
import { planeQuadrics } from "../qem.ts";
import type { Surface } from "../surface.ts";
import type { Exposure } from "./exposure.ts";
import { Pictures } from "./pictures.ts";
import type { Stage } from "./stage.ts";
import type { ViewRule } from "./view_rule.ts";

/** With more faces, most would get a pixel or two in a view, and eq. 4 would be noise. */
const MOST_PICTURED_FACES = 20_000;
/** What a pixel that is one pixel off the surface costs, in pixels of eq. 4. */
const QUADRIC_SHARE: f64 = 0.03;
/** The weight of what no picture shows, which should still be a fair surface. */
const HIDDEN_WEIGHT: f64 = 0.002;
/** A collapse that is within this factor of the cheapest goes, and is not priced a second time. */
const SLACK: f32 = 1.1;

/** The quadrics of a surface, each weighed by how well its vertex is seen, in the units of eq. 4. */
export function seenQuadrics(surface: Surface, stage: Stage, exposure: Exposure): Quadrics {
  const quadrics = planeQuadrics(surface), mean = max(exposure.meanDensity, 1);
  // Areas become pixels over all views, and distances pixels in one, which sees about a quarter.
  const unit = QUADRIC_SHARE * mean * (4 * mean / stage.views) / stage.pixels;
  for (let v = 0; v < surface.mesh.vertexCount; v++) {
    quadrics.setScaled(v, v, unit * (HIDDEN_WEIGHT + sqrt(exposure.densities[v] / mean)));
  }
  return quadrics;
}

/** A dense mesh is first taken down by its quadrics alone. */
export class ViewDescent extends Descent {
  constructor(private rule: ViewRule, private stage: Stage, private isMutual: bool) {
    super(rule.surface, rule);
  }

  override reduce(targetFaces: i32): void {
    const rule = this.rule;
    if (!rule.pictures) {
      this.aimAt(targetFaces);
      this.greedy.run(max(targetFaces, MOST_PICTURED_FACES), NEVER);
      if (this.surface.mesh.facesLeft <= targetFaces) return;
      rule.pictures = new Pictures(this.surface, this.stage, this.isMutual);
      this.greedy.slack = SLACK;
      this.greedy.guessAll();
    }
    super.reduce(targetFaces);
  }
}
