/** How chunks lie on the GPU: what the host, its workers and the shaders must agree on. */
import { MAX_RESOLUTION, PAGE_WIDTH } from "../../bundle/map_tiles.ts";
import { sizeOf } from "../records.ts";

/** No chunk, or no address. */
export const NONE = 0xffffffff;

/** The pool of geometry counts in `Level` records. */
export const GEOMETRY_UNIT_BYTES: number = sizeOf("Level");
/** How many vertices take as much room as a level. */
export const VERTICES_PER_ADDRESS: number = GEOMETRY_UNIT_BYTES / sizeOf("StoredVertex");
/** And how many indices. */
export const INDICES_PER_ADDRESS: number = GEOMETRY_UNIT_BYTES / Uint32Array.BYTES_PER_ELEMENT;

/** A texel is RGBA. */
export const TEXEL_BYTES = 4;
/** The atlas counts in rows of texels, each as wide as a page. */
export const ATLAS_ROW_BYTES: number = PAGE_WIDTH * TEXEL_BYTES;
/** A row's address is its y, plus this much for each column of pages to its left. */
export const ATLAS_COLUMN_STRIDE = 1 << 16;

/** An asset's chunks of maps are numbered page by page, with a number for every resolution. */
export const RESOLUTIONS: number = MAX_RESOLUTION + 1;
/** A tile's name is its rank, above this many bits for a resolution. */
export const TILE_TOP_BITS = 4;
/** A tier's vertex names a tile's rank, above two patch coordinates of this many bits. */
export const SPOT_BITS = 6;
