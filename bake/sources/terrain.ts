import { cannotRead } from "../../bundle/input_error.ts";
import type { Mesh } from "../mesh.ts";
import { heightfieldMesh } from "./heightmap.ts";
import { decodeImage, readRaster } from "./images/decode.ts";
import type { Size } from "./images/picture_format.ts";
import { type Raster, toGray, toImage } from "./images/raster.ts";
import { checkLimit, LIMITS } from "./limits.ts";
import type { HeightmapSource, SourceIo } from "./source.ts";

/** Between samples. Terrain-RGB is in metres, and 30 is the grid of the global elevation models. */
const DEFAULT_SPACING = { "gray": 1, "terrain-rgb": 30 };

/** As a share of the longer side. */
const DEFAULT_HEIGHT = 0.1;

/** Reads a heightmap picture as a mesh with one vertex for each pixel. */
export async function loadTerrain(source: HeightmapSource, io: SourceIo): Promise<Mesh> {
  const { heightmap: path, encoding = "gray" } = source;
  const raster = await readRaster(path, io, (size) => checkGrid(size, path));
  const { width: columns, height: rows } = raster;
  const spacing = DEFAULT_SPACING[encoding];
  const size = source.size ?? [spacing * (columns - 1), spacing * (rows - 1)];

  let heights: Float32Array;
  if (encoding === "terrain-rgb") {
    if (source.height !== undefined) io.warn(`${path} holds metres, so its "height" is not used.`);
    heights = terrainRgbMetres(raster, path);
  } else {
    if (isColorful(raster)) {
      io.warn(`${path} is in colour but is read as grey. Does it need "encoding": "terrain-rgb"?`);
    }
    heights = toGray(raster, source.height ?? DEFAULT_HEIGHT * Math.max(...size));
  }
  const { color } = source;
  const colorMap = color ? await decodeImage(await io.read(color), color, io) : undefined;
  return heightfieldMesh({ heights, columns, rows, size, colorMap });
}

function checkGrid({ width, height }: Size, path: string): void {
  if (width < 2 || height < 2) {
    throw cannotRead(path, `a heightmap has at least 2 x 2 pixels, not ${width} x ${height}`);
  }
  const triangles = 2 * (width - 1) * (height - 1);
  const shrink = Math.sqrt(LIMITS.triangles / triangles);
  const fitting = [width, height].map((side) => 1 + Math.floor(shrink * (side - 1))).join(" x ");
  const claim = `scale it down to ${fitting}; at ${width} x ${height} it makes`;
  checkLimit(path, triangles, "triangles", claim);
}

function terrainRgbMetres(raster: Raster, path: string): Float32Array {
  if (raster.channels < 3) throw cannotRead(path, "it is grey, but terrain-RGB needs colour");
  const { width, height, data } = toImage(raster);
  return new Float32Array(width * height).map((_, pixel) => {
    const decimetres = data[4 * pixel] << 16 | data[4 * pixel + 1] << 8 | data[4 * pixel + 2];
    return decimetres / 10 - 10000;
  });
}

/** Whether any pixel is further from grey than lossy compression would put it. */
function isColorful({ channels, maxValue, data }: Raster): boolean {
  if (channels < 3) return false;
  for (let i = 0; i < data.length; i += channels) {
    const tint = Math.abs(data[i] - data[i + 1]) + Math.abs(data[i + 1] - data[i + 2]);
    if (tint > maxValue / 4) return true;
  }
  return false;
}
