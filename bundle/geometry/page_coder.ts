/** The order of a geometry page, for writer and reader alike. docs/geometry.md specifies it. */
import type { Base } from "../base_page.ts";
import { MalformedPage, within } from "../byte_stream.ts";
import { Series } from "../entropy/numbers.ts";
import type { Coder } from "../entropy/range_coder.ts";
import { type Level, outlineLength, sideVertex, SOURCE_FACTOR } from "../level.ts";
import { areaVector } from "../vector.ts";
import { Front } from "./front.ts";
import { Normals } from "./normals.ts";
import { PatternInterior } from "./pattern_interior.ts";
import { copySide, setT, Sides } from "./sides.ts";
import { SourceInterior } from "./source_interior.ts";
import { distance, normalize, triple } from "./triple.ts";

/** A source level that is being written. */
export interface Original {
  level: Level;
  /** Gives `Filling.apexOf` for a copy, whose inner vertices it renumbers as they are reached. */
  guide(copy: Level): (from: number, to: number) => number;
}

/** What a page may yet hold. */
export interface Room {
  vertices: number;
  sourceTriangles: number;
}

/** A piece has about the square of its outline's length over this many inner vertices. */
const ROUNDNESS = 64;

/** Codes one page's levels, which come in rising order of patch. */
export class PageCoder {
  readonly #levels = new Map<number, Level>();
  readonly #segments: Series;
  readonly #innerCounts: Series;
  readonly #patternSides: Sides;
  readonly #sourceSides: Sides;
  readonly #patternInterior: PatternInterior;
  readonly #sourceInterior: SourceInterior;
  readonly #front: Front;
  readonly #up = triple();
  readonly #normal = triple();
  /** Of a source level's sides, in segments for each grid step. */
  #density = 0;

  constructor(
    private readonly coder: Coder,
    private readonly base: Base,
    private readonly room: Room,
  ) {
    this.#segments = new Series(coder);
    this.#innerCounts = new Series(coder);
    this.#patternSides = new Sides(coder);
    this.#sourceSides = new Sides(coder);
    this.#patternInterior = new PatternInterior(coder);
    this.#sourceInterior = new SourceInterior(coder);
    this.#front = new Front(coder);
  }

  /** A writer gives the level, and a reader a blank one of the right factor. */
  codePattern(patch: number, level: Level): void {
    this.#take(level.uvs.length / 2, 0);
    this.#codeOutline(patch, level, this.#patternSides);
    this.#patternInterior.code(level);
    this.#levels.set(patch, level);
  }

  /** Only a writer has an original. */
  codeSource(patch: number, original?: Original): void {
    const level = this.#codeCounts(patch, original?.level), interior = this.#sourceInterior;
    this.#codeOutline(patch, level, this.#sourceSides);
    interior.start(level);
    this.#front.code(level, {
      apexOf: original?.guide(level),
      place: (vertex, gate) => interior.place(vertex, gate),
    });
    this.#levels.set(patch, level);
  }

  /** Codes the normals, which come last, and returns the levels by patch. */
  finish(): Map<number, Level> {
    new Normals(this.coder, this.#levels, this.base.twins).code();
    return this.#levels;
  }

  /** Returns a source level of the right size: blank, or with the vertices of `given`. */
  #codeCounts(patch: number, given?: Level): Level {
    const { twins, corners } = this.base, most = this.room.vertices;
    const sideSegments = [0, 1, 2].map((side) => {
      const twin = twins[3 * patch + side], across = this.#codedAt(twin, SOURCE_FACTOR);
      if (across) return across.sideSegments[twin % 3];
      const length = distance(corners, 3 * patch + side, 3 * patch + (side + 1) % 3) + 1;
      const guess = this.#density * length;
      const segments = this.#segments.code(given?.sideSegments[side] ?? 0, guess, guess + 1);
      this.#density = (this.#density + segments / length) / 2;
      return within(segments, 1, most, "a side's length");
    });
    const outline = outlineLength({ sideSegments }), guess = outline * outline / ROUNDNESS;
    const inner = this.#innerCounts.code(given ? given.uvs.length / 2 - outline : 0, guess, guess);
    const vertices = outline + within(inner, 0, most, "a count of vertices");
    const triangles = outline + 2 * inner - 2;
    this.#take(vertices, triangles);
    return {
      factor: SOURCE_FACTOR,
      sideSegments,
      uvs: given?.uvs.slice() ?? new Uint16Array(2 * vertices),
      positions: given?.positions.slice() ?? new Int32Array(3 * vertices),
      indices: new Uint32Array(3 * triangles),
      outlineNormals: given?.outlineNormals ?? new Uint8Array(2 * outline),
    };
  }

  #take(vertices: number, sourceTriangles: number): void {
    const { room } = this;
    if ((room.vertices -= vertices) < 0 || (room.sourceTriangles -= sourceTriangles) < 0) {
      throw new MalformedPage("it holds more than the header says");
    }
  }

  /** The level that a side belongs to, if the page has coded it and it has this factor. */
  #codedAt(side: number, factor: number): Level | undefined {
    const level = this.#levels.get(Math.floor(side / 3));
    return level?.factor === factor ? level : undefined;
  }

  #codeOutline(patch: number, level: Level, sides: Sides): void {
    const { corners, twins } = this.base;
    for (let side = 0; side < 3; side++) {
      const corner = sideVertex(level, side, 0), at = 3 * (3 * patch + side);
      for (let k = 0; k < 3; k++) level.positions[3 * corner + k] = corners[at + k];
      setT(level, side, 0, 0);
    }
    for (let side = 0; side < 3; side++) {
      const twin = twins[3 * patch + side], across = this.#codedAt(twin, level.factor);
      if (across) {
        copySide(level, side, across, twin % 3);
        continue;
      }
      this.#up.fill(0);
      this.#addBaseNormal(3 * patch);
      if (twin >= 0) this.#addBaseNormal(twin - twin % 3);
      sides.code(level, side, this.#up);
    }
  }

  #addBaseNormal(corner: number): void {
    areaVector(this.base.corners, [corner, corner + 1, corner + 2], 0, this.#normal);
    normalize(this.#normal);
    for (let k = 0; k < 3; k++) this.#up[k] += this.#normal[k];
  }
}
