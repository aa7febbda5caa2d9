/** Simplifies a whole model into tiers, and bounds how far each lies from it. See docs/tiers.md. */
import { MeshoptEncoder } from "meshoptimizer/encoder";
import type { StoredPage } from "../../bundle/container.ts";
import { MAX_TIER_TRIANGLES, type PageOf } from "../../bundle/header.ts";
import { InputError } from "../../bundle/input_error.ts";
import { GRID_REACH } from "../../bundle/level.ts";
import { encodeTier, type Tier } from "../../bundle/tier.ts";
import { triangleArea } from "../../bundle/vector.ts";
import { boundsOf } from "../bounds.ts";
import { DistanceMeter } from "../compare/mesh_distance.ts";
import { type Grid, gridFor, inSteps } from "../levels/grid.ts";
import type { Material, Mesh, Shape } from "../mesh.ts";
import type { BakeSettings } from "../options.ts";
import { bareMesh } from "../output/output.ts";
import { windingMatters } from "../patching/winding.ts";
import { Simplifier } from "../simplify/simplifier.ts";
import { gather } from "../sources/gather.ts";
import { withSmoothNormals } from "../sources/normals.ts";
import { storePage } from "../store_page.ts";
import { share } from "../workers/share.ts";
import { defineTask } from "../workers/task.ts";
import type { WorkerPool } from "../workers/worker_pool.ts";

const MAKE_TIERS = defineTask(import.meta.url, makeTiers);

/** A page of a tier. */
export type TierPage = StoredPage<PageOf<"tier">>;

const FEWEST_TRIANGLES = 12;
/** Tiers under this many triangles cost little to draw, so each may be this share of the last. */
const COARSE = { triangles: 192, step: 1 / 2 };
/** The finest tier's share of the source, its most triangles, and each next one's share of it. */
const PLANS = {
  draft: { share: 1 / 24, most: 384, step: 1 / 4, isThorough: false },
  fine: { share: 1 / 24, most: MAX_TIER_TRIANGLES, step: Math.SQRT1_2, isThorough: true },
  /** The paper has no tiers. This one is for when a frame's buffers are full. */
  paper: { share: 0, most: FEWEST_TRIANGLES, step: 0, isThorough: false },
};
/** Below this share of the model's radius, an error is for instances that patches draw better. */
const LEAST_ERROR = 1 / 180;
/** The finest tier takes a third of the bytes, so it must be this many times nearer than the next. */
const FINEST_GAIN = 1.2;
/** Rounding then adds a few percent to the error. */
const STEPS_PER_EDGE = 56;
/** Single precision, as a share of the radius. */
const ROUNDING = 1e-6;

type Plan = typeof PLANS.fine;

/** The pages of a shape's tiers, the coarsest first, on the grid that its levels will have. */
export function bakeTiers(
  shape: Shape & Partial<Mesh>,
  { quality, layout }: BakeSettings,
  pool: WorkerPool,
): Promise<TierPage[]> {
  const plan = PLANS[layout === "paper" ? layout : quality === "draft" ? quality : "fine"];
  const { positions, indices } = shape, keepsWinding = windingMatters(shape);
  return pool.run(MAKE_TIERS, { shape: share({ positions, indices }), plan, keepsWinding })
    .catch((error) => {
      // What has no area has no tiers. Whether it can be baked at all is for patching to say.
      if (error instanceof InputError) return [];
      throw error;
    });
}

/** A task for the pool. */
export async function makeTiers(
  { shape, plan, keepsWinding }: { shape: Shape; plan: Plan; keepsWinding: boolean },
): Promise<TierPage[]> {
  const { indices } = shape, grid = gridFor(shape, boundsOf(shape.positions, indices));
  const source = { positions: inSteps(shape.positions, grid, [0, 0, 0]), indices };
  const total = indices.length / 3, radius = radiusOf(source);
  let count = Math.min(total, plan.most, Math.max(plan.share * total, COARSE.triangles));
  const method = { name: "fit", isThorough: plan.isThorough } as const;
  const materials: Material[] = [{ color: [1, 1, 1], doubleSided: !keepsWinding }];
  const bare = {
    ...bareMesh(source),
    normals: new Float32Array(source.positions.length),
    materials,
  };
  const simplifier = await Simplifier.open(bare, count / 4, { method });
  const meter = await DistanceMeter.from(source), pages: TierPage[] = [];
  await MeshoptEncoder.ready;
  for (;;) {
    const { mesh, triangles } = simplifier.reduce(Math.floor(count));
    // Tiles that are too small to simplify must still meet.
    const stride = total <= COARSE.triangles ? 1 : strideFor(mesh);
    const tier = rounded(mesh, stride), floats = Float32Array.from(tier.positions);
    const error = meter.hausdorffBound({ ...tier, positions: floats }) + ROUNDING * radius;
    const isLast = triangles > count || count <= FEWEST_TRIANGLES;
    const isUseful = error >= LEAST_ERROR * radius || count <= COARSE.triangles || isLast;
    if (isUseful && triangles <= MAX_TIER_TRIANGLES) {
      // A finer tier that is no nearer would never be drawn.
      while (pages.length > 0 && pages.at(-1)!.page.error >= error * grid.step) pages.pop();
      if (triangles < (pages.at(-1)?.page.triangles ?? Infinity)) {
        pages.push(pageOf(tier, stride, error, radius, grid));
      }
    }
    if (isLast) return withoutPoorFinest(pages).reverse();
    // Error goes with about 1 / triangles.
    const step = count > COARSE.triangles ? plan.step : Math.min(plan.step, COARSE.step);
    const next = count * (isUseful ? step : Math.min(step, error / (LEAST_ERROR * radius)));
    count = Math.max(next, isUseful ? FEWEST_TRIANGLES : COARSE.triangles);
  }
}

/** Tiers whose source has moved by up to `distance` since they were made. */
export function loosened(pages: TierPage[], distance: number): TierPage[] {
  return pages.map(({ page, stored }) => ({
    page: { ...page, error: page.error + distance, radius: page.radius + distance },
    stored,
  }));
}

/** Takes tiers from fine to coarse. */
function withoutPoorFinest(pages: TierPage[]): TierPage[] {
  const isPoor = pages.length > 1 && FINEST_GAIN * pages[0].page.error > pages[1].page.error;
  return pages.slice(Number(isPoor));
}

function radiusOf({ positions, indices }: Shape | Tier): number {
  let most = 0;
  for (let corner = 0; corner < indices.length; corner++) {
    const at = 3 * indices[corner];
    most = Math.max(most, positions[at] ** 2 + positions[at + 1] ** 2 + positions[at + 2] ** 2);
  }
  return Math.sqrt(most);
}

function areasOf({ positions, indices }: Shape): number[] {
  return Array.from({ length: indices.length / 3 }, (_, t) => triangleArea(positions, indices, t));
}

function sumOf(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** Of an equilateral triangle. */
function edgeFor(area: number): number {
  return Math.sqrt(4 / Math.sqrt(3) * area);
}

function strideFor(shape: Shape): number {
  const areas = areasOf(shape);
  return Math.max(Math.floor(edgeFor(sumOf(areas) / areas.length) / STEPS_PER_EDGE), 1);
}

/** Each triangle counts by its area, so that a few walls are not lost among much trim. */
function seenEdgeOf(shape: Shape): number {
  const areas = areasOf(shape);
  return edgeFor(sumOf(areas.map((area) => area * area)) / sumOf(areas) || 0);
}

/** On a stride of the grid, split along its creases, and ordered for the vertex cache. */
function rounded(shape: Shape, stride: number): Tier {
  const most = Math.floor(GRID_REACH / stride);
  const onGrid = shape.positions.map((x) =>
    stride * Math.max(Math.min(Math.round(x / stride), most), -most)
  );
  const { positions, indices } = withSmoothNormals(
    bareMesh({ positions: onGrid, indices: shape.indices }),
  );
  const [numbers, count] = MeshoptEncoder.reorderMesh(indices, true, false);
  const order = new Uint32Array(count);
  numbers.forEach((number, vertex) => number < count && (order[number] = vertex));
  return { positions: Int32Array.from(gather(positions, 3, order)), indices };
}

function pageOf(tier: Tier, stride: number, error: number, radius: number, grid: Grid): TierPage {
  const { positions, indices } = tier;
  // Short numbers keep the header small.
  const inUnits = (steps: number): number => +(steps * grid.step * 1.0001).toPrecision(5);
  const description = {
    kind: "tier" as const,
    triangles: indices.length / 3,
    vertices: positions.length / 3,
    stride,
    error: inUnits(error),
    radius: inUnits(Math.max(radius, radiusOf(tier))),
    edge: inUnits(seenEdgeOf({ positions: Float32Array.from(positions), indices })),
  };
  return storePage({ description, bytes: encodeTier(tier, stride) }) as TierPage;
}
