import { cannotRead } from "../../../bundle/input_error.ts";
import { checkLimit, LIMITS } from "../limits.ts";
import { NumberList } from "../number_list.ts";
import type { Attribute, PolygonMesh } from "../polygon_mesh.ts";
import type { SourceIo } from "../source.ts";
import { unscaledSrgbToLinear } from "../vertex_colors.ts";
import { TextScanner } from "../text.ts";
import { loadMaterials } from "./materials.ts";
import { SmoothingGroups } from "./smoothing.ts";

/** Reads a Wavefront OBJ file and its materials. */
export function readObj(bytes: Uint8Array, path: string, io: SourceIo): PolygonMesh {
  const obj = new ObjParser(new TextScanner(bytes, path));
  const geometry = obj.parse();
  const wanted = {
    libraries: [...obj.libraries],
    names: [...obj.materialIndices.keys()],
    colored: geometry.colors !== undefined,
  };
  return { ...geometry, loadMaterials: () => loadMaterials(wanted, path, io) };
}

/** The rows of one kind (v, vt or vn) and the corners' references to them. */
class Rows<T extends Float32Array | Float64Array> {
  readonly corners = new NumberList(Int32Array);
  #highest = { index: 0, line: 0 };

  constructor(readonly noun: string, readonly width: number, readonly values: NumberList<T>) {}

  get count(): number {
    return this.values.length / this.width;
  }

  /** Records that `corner` uses `index`, which counts from 1, or back from the latest row. */
  refer(corner: number, index: number, text: TextScanner): void {
    if (index === 0) throw text.error(`uses ${this.noun} 0, but OBJ counts from 1`);
    if (index < -this.count) {
      throw text.error(`uses ${this.noun} ${index}, but only ${this.count} come before it`);
    }
    // A face may come before its vertices, so this is checked at the end.
    if (index > this.#highest.index) this.#highest = { index, line: text.line };
    this.corners.padTo(corner, -1);
    this.corners.push(index > 0 ? index - 1 : this.count + index);
  }

  checkReferences(path: string): void {
    const { index, line } = this.#highest;
    if (index <= this.count) return;
    throw cannotRead(
      path,
      `line ${line} uses ${this.noun} ${index}, but the file has ${this.count}`,
    );
  }
}

class ObjParser {
  readonly libraries = new Set<string>();
  /** The materials that faces use, in order of first use. */
  readonly materialIndices = new Map<string, number>();
  readonly #positions = new Rows("vertex", 3, new NumberList(Float64Array));
  readonly #uvs = new Rows("uv", 2, new NumberList(Float32Array));
  readonly #normals = new Rows("normal", 3, new NumberList(Float32Array));
  readonly #colors = new NumberList(Float32Array);
  readonly #faceSizes = new NumberList(Int32Array);
  readonly #faceMaterials = new NumberList(Int32Array);
  readonly #smoothing = new SmoothingGroups();
  #material = "";
  #triangles = 0;

  constructor(private readonly text: TextScanner) {}

  parse(): Omit<PolygonMesh, "loadMaterials"> {
    const { text } = this;
    for (; text.seekWord(); text.skipLine()) this.#statement(text.word().toLowerCase());

    this.#positions.checkReferences(text.path);
    return {
      positions: this.#positions.values.view(),
      corners: this.#positions.corners.view(),
      faceSizes: this.#faceSizes.view(),
      faceMaterials: this.#faceMaterials.view(),
      smoothingGroups: this.#smoothing.finish(this.#faceSizes.length),
      uvs: this.#attribute(this.#uvs),
      normals: this.#attribute(this.#normals),
      colors: this.#vertexColors(),
    };
  }

  #statement(keyword: string): void {
    const { text } = this;
    switch (keyword) {
      case "v":
        return this.#vertex();
      case "f":
        return this.#face();
      case "vt":
        this.#uvs.values.push(this.#uvCoordinate());
        return this.#uvs.values.push(1 - (text.hasWord() ? this.#uvCoordinate() : 0));
      case "vn":
        // Exporters write NaN for the normals of degenerate faces. Those are computed afresh.
        for (let k = 0; k < 3; k++) this.#normals.values.push(text.number());
        return;
      case "s":
        return this.#smoothing.start(this.#faceSizes.length, text.word());
      case "usemtl":
        this.#material = text.name();
        return;
      case "mtllib":
        if (text.hasWord()) this.libraries.add(text.name());
        return;
    }
  }

  #vertex(): void {
    const { text } = this;
    const { values } = this.#positions;
    for (let k = 0; k < 3; k++) values.push(text.finiteNumber("a coordinate"));
    this.#checkLimit(this.#positions.count, "vertices");
    // One more number is a weight; three are a colour.
    const red = text.number(), green = text.number();
    if (!text.hasWord()) return;
    this.#colors.padTo(values.length - 3, NaN);
    this.#colors.push(red);
    this.#colors.push(green);
    this.#colors.push(text.number());
  }

  /** A bad unwrap leaves NaNs, which spoil only the look. They are repaired with a warning. */
  #uvCoordinate(): number {
    const value = this.text.number();
    if (Number.isNaN(value) && !this.text.sawNonFinite()) throw this.text.unexpected("a uv");
    return value;
  }

  /** OBJ declares no counts, so they are checked as they grow. */
  #checkLimit(count: number, things: "vertices" | "triangles" | "materials"): void {
    const { path, line } = this.text;
    if (count > LIMITS[things]) checkLimit(path, count, things, `by line ${line} it has`);
  }

  #face(): void {
    const { text } = this;
    let size = 0;
    for (; text.hasWord(); size++) {
      const corner = this.#positions.corners.length;
      const position = text.integer();
      if (Number.isNaN(position)) throw text.unexpected("a vertex index");
      this.#positions.refer(corner, position, text);
      // Some exporters write 0 for "none".
      const uv = text.accept("/") && text.integer();
      if (uv) this.#uvs.refer(corner, uv, text);
      const normal = text.accept("/") && text.integer();
      if (normal) this.#normals.refer(corner, normal, text);
    }
    if (size < 3 && text.remaining.length === 0) throw text.error("is cut off within a face");
    this.#checkLimit(this.#triangles += Math.max(size - 2, 0), "triangles");

    const materials = this.materialIndices;
    this.#faceMaterials.push(materials.getOrInsert(this.#material, materials.size));
    this.#checkLimit(materials.size, "materials");
    this.#faceSizes.push(size);
  }

  #attribute(rows: Rows<Float32Array>): Attribute | undefined {
    // Tools that strip uvs or normals often leave the faces' references to them behind.
    if (rows.count === 0 || rows.corners.length === 0) return;
    rows.checkReferences(this.text.path);
    rows.corners.padTo(this.#positions.corners.length, -1);
    return { values: rows.values.view(), corners: rows.corners.view() };
  }

  #vertexColors(): Attribute | undefined {
    if (this.#colors.length === 0) return;
    this.#colors.padTo(this.#positions.values.length, NaN);
    const linear = unscaledSrgbToLinear(this.#colors.view());
    return { values: linear.map((value) => Number.isNaN(value) ? 1 : value) };
  }
}
