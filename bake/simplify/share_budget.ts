/** Several meshes under one count of triangles: the cheapest collapse of any goes next. */
import type { Mesh } from "../mesh.ts";
import { type Level, type Method, Simplifier } from "./simplifier.ts";

export interface Sharer {
  mesh: Mesh;
  /** How much larger it is in the world than in its own units. */
  scale: number;
  /** `qem`, with or without weights: only its costs are of one kind in every mesh. */
  method: Method;
}

/** A turn lasts until the cost passes the next mesh's by this factor, so that each does something. */
const OVERSHOOT = 1.001;
/** Above 0 in single precision. */
const LEAST_COST = 1e-37;

/** For each of `budgets`, which must fall, a level of each mesh. */
export async function shareBudget(
  sharers: Sharer[],
  budgets: number[],
  locksBorder = false,
): Promise<Level[][]> {
  const typical = Math.sqrt(budgets[0] * budgets.at(-1)!) / sharers.length;
  const players = await Promise.all(sharers.map(async ({ mesh, scale, method }) => {
    const share = Math.min(typical, mesh.indices.length / 3);
    const simplifier = await Simplifier.open(mesh, share, { method, locksBorder });
    // A cost is an area times a squared distance.
    return { simplifier, turns: simplifier.turns, worth: (scale * simplifier.frame.unit) ** 4 };
  }));
  const left = (): number => players.reduce((sum, { turns }) => sum + turns.facesLeft(), 0);

  return budgets.map((budget) => {
    const targetOf = ({ turns }: typeof players[number]): number =>
      Math.max(turns.facesLeft() - Math.max(left() - budget, 0), 0);
    for (const { turns } of players) turns.aimAt(budget / players.length);
    while (left() > budget) {
      const costs = players.map(({ turns, worth }) => turns.nextCost() * worth);
      const [least, second = Infinity] = Float64Array.from(costs).sort();
      if (least === Infinity) break;
      const player = players[costs.indexOf(least)];
      player.turns.collapseBelow(targetOf(player), OVERSHOOT * second / player.worth + LEAST_COST);
    }
    // Only if all are stuck does this collapse more, by the looser rules of a last resort.
    return players.map((player) => player.simplifier.reduce(targetOf(player)));
  });
}
