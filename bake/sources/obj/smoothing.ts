import { NumberList } from "../number_list.ts";

/** Scans are often exported with "s off" throughout, and nobody wants to see their facets. */
const MOST_FLAT_FACES = 10_000;

const OFF = 0, UNSTATED = -1;

/** Follows the `s` statements of an OBJ file. */
export class SmoothingGroups {
  readonly #numbers = new Map<string, number>();
  readonly #ofFaces = new NumberList(Int32Array);
  #current = UNSTATED;

  /** Puts the faces from `face` on into the group called `name`. */
  start(face: number, name: string): void {
    this.#ofFaces.padTo(face, this.#current);
    const isOff = /^(off|0+)$/i.test(name);
    this.#current = isOff ? OFF : this.#numbers.getOrInsert(name, this.#numbers.size + 1);
  }

  /** As `PolygonMesh.smoothingGroups`. A flat face is a group of its own. */
  finish(faceCount: number): Int32Array | undefined {
    if (this.#current === UNSTATED) return;
    this.#ofFaces.padTo(faceCount, this.#current);
    const groups = this.#ofFaces.view();
    if (groups.reduce((sum, group) => sum + Number(group === OFF), 0) <= MOST_FLAT_FACES) {
      groups.forEach((group, face) => groups[face] = group === OFF ? UNSTATED - 1 - face : group);
    }
    return groups.some((group) => group !== groups[0]) ? groups : undefined;
  }
}
