/**
 * Closes T-junctions by zipping. Where two border edges leave a vertex the same way, the shorter
 * one's end is put into the longer, and the zip goes on from there.
 */
import { vec3d } from "wgpu-matrix";
import { nextSide } from "../../../bundle/base_page.ts";
import type { Shape } from "../../mesh.ts";
import { borderSides } from "./borders.ts";

/** How far a vertex may lie off an edge, as a share of its way to the nearer end. */
const MOST_SLOPE = 0.02;
/** Nor may it be off by more than this share of the face's height, lest a new triangle fold. */
const MOST_HEIGHT_SHARE = 0.25;
/** Every two edges at a vertex are compared, so one with more than this is left alone. */
const MOST_EDGES = 16;

/** A vertex that belongs on the side of a triangle. */
export interface Junction {
  vertex: number;
  /** How far along the side, from 0 to 1, and how far off it. */
  t: number;
  distance: number;
}

/** What is still open of a triangle's side. */
interface Span {
  side: number;
  ends: number[];
}

/** The junctions on each side that has any, in order. None is off by more than `tolerance`. */
export function findJunctions(shape: Shape, tolerance: number): Map<number, Junction[]> {
  const { positions, indices } = shape;
  const spansAt = new Map<number, Span[]>(), junctions = new Map<number, Junction[]>();
  for (const side of borderSides(indices, positions.length / 3)) {
    const span = { side, ends: [indices[side], indices[nextSide(side)]] };
    for (const end of span.ends) append(spansAt, end, span);
  }

  /** Closes one gap that starts at a vertex, and gives the vertex where it ends. */
  const zipFrom = (from: number): number | undefined => {
    const spans = spansAt.get(from)!, farEnd = ({ ends }: Span) => ends[0] + ends[1] - from;
    for (const long of spans.length <= MOST_EDGES ? spans : []) {
      for (const short of spans) {
        const to = farEnd(short);
        if (long === short) continue;
        if (to === farEnd(long)) {
          for (const end of [from, to]) remove(spansAt, end, long, short);
          return to;
        }
        const junction = junctionOn(shape, long, to, tolerance);
        if (!junction || liesOver(shape, long.side, short.side)) continue;
        append(junctions, long.side, junction);
        remove(spansAt, from, long, short);
        remove(spansAt, to, short);
        long.ends[long.ends.indexOf(from)] = to;
        append(spansAt, to, long);
        return to;
      }
    }
  };
  for (const pending = [...spansAt.keys()]; pending.length > 0;) {
    const from = pending.pop()!, to = zipFrom(from);
    if (to !== undefined) pending.push(from, to);
  }
  for (const row of junctions.values()) row.sort((a, b) => a.t - b.t);
  return junctions;
}

/** The triangles that one falls into, given the vertices within each of its sides. */
export function splitTriangle(corners: number[], within: number[][]): number[] {
  const side = within.findIndex((row) => row.length > 0);
  if (side < 0) return corners;
  const [a, b, c] = [0, 1, 2].map((k) => corners[(side + k) % 3]);
  const [ab, bc, ca] = [0, 1, 2].map((k) => within[(side + k) % 3]), half = ab.length >> 1;
  return splitTriangle([a, ab[half], c], [ab.slice(0, half), [], ca])
    .concat(splitTriangle([ab[half], b, c], [ab.slice(half + 1), bc, []]));
}

function junctionOn(
  shape: Shape,
  { side, ends }: Span,
  vertex: number,
  tolerance: number,
): Junction | undefined {
  const { indices } = shape, apex = indices[nextSide(nextSide(side))];
  const { t, off, length } = footOn(shape, side, vertex), distance = vec3d.length(off);
  if (distance > tolerance || vertex === apex) return;
  const [from, to] = ends.map((end) => footOn(shape, side, end).t);
  const room = Math.min(t - from, to - t) * length;
  const height = vec3d.length(footOn(shape, side, apex).off);
  const isOnIt = room > 0 && distance <= Math.min(MOST_SLOPE * room, MOST_HEIGHT_SHARE * height);
  return isOnIt ? { vertex, t, distance } : undefined;
}

/** Whether two sides' triangles lie the same way from the first side, one over the other. */
function liesOver(shape: Shape, side: number, other: number): boolean {
  const [own, others] = [side, other].map((s) =>
    footOn(shape, side, shape.indices[nextSide(nextSide(s))]).off
  );
  return vec3d.dot(own, others) > 0.99 * vec3d.length(own) * vec3d.length(others);
}

/** Where a vertex lies along a side of some length, and the way from there to it. */
function footOn(
  { positions, indices }: Shape,
  side: number,
  vertex: number,
): { t: number; off: number[]; length: number } {
  const from = 3 * indices[side];
  const wayTo = (v: number): number[] =>
    [0, 1, 2].map((axis) => positions[3 * v + axis] - positions[from + axis]);
  const edge = wayTo(indices[nextSide(side)]), off = wayTo(vertex);
  const t = vec3d.dot(off, edge) / vec3d.dot(edge, edge);
  return { t, off: vec3d.addScaled(off, edge, -t, off), length: vec3d.length(edge) };
}

function append<T>(lists: Map<number, T[]>, key: number, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

function remove(spansAt: Map<number, Span[]>, vertex: number, ...closed: Span[]): void {
  spansAt.set(vertex, spansAt.get(vertex)!.filter((span) => !closed.includes(span)));
}
