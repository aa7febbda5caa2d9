// Where a tile lies among its asset's chunks. bundle/map_tiles.ts describes tiles and blocks.
// A tile is named by its rank, and in the low TILE_TOP_BITS its finest resolution.

const TILE_TOP = (1u << TILE_TOP_BITS) - 1u;

struct TilePlace {
  // From the asset's first chunk of maps.
  chunk: u32,
  // Its block's place in the chunk's row.
  column: f32,
  cells: f32,
  blockSize: vec2f,
}

fn placeOfTile(tile: u32, resolution: u32) -> TilePlace {
  let cells = f32(1u << resolution);
  let blockSize = cells + vec2f(4.0, 1.0);
  // The halves keep a rounded quotient from falling short of a whole number.
  let columns = floor((f32(PAGE_WIDTH) + 0.5) / blockSize.x);
  let block = f32(tile >> (TILE_TOP_BITS + 1u));
  let row = floor((block + 0.5) / columns);
  return TilePlace(u32(row) * RESOLUTIONS + resolution, block - row * columns, cells, blockSize);
}
