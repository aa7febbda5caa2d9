// Colour and normal at a point of a patch. bundle/map_tiles.ts describes the tiles and sheets, and
// runtime/atlas.ts fills the bindings.

struct AtlasInfo {
  // Linear. Used when there is no colour map.
  color: vec3f,
  hasColorMap: u32,
  texelSize: vec2f,
  // Every sheet up to this one is complete.
  finestResolution: f32,
  // For each resolution: cells along a tile's side, blocks in a row, and the first row of texels.
  sheets: array<vec4f, 11>,
}

struct Surface {
  // Linear.
  albedo: vec3f,
  // In object space, and not normalised.
  normal: vec3f,
}

@group(1) @binding(0) var<uniform> atlas: AtlasInfo;
@group(1) @binding(1) var atlasSampler: sampler;
@group(1) @binding(2) var normalAtlas: texture_2d<f32>;
@group(1) @binding(3) var colorAtlas: texture_2d<f32>;

// A software GPU pays for both sides of a branch. A pipeline that draws only constant colours can
// set this to false, and lose the colour taps for good.
override colorMaps = true;

const TILE_TOP_BITS = 4u;
const MOST_ANISOTROPY = 32.0;
const NORMAL_ZERO = 128.0 / 255.0;

// Where a point of the unit triangle lies in the atlas, for one resolution of one tile.
fn atlasCoordinates(rank: u32, resolution: f32, uv: vec2f) -> vec2f {
  let sheet = atlas.sheets[u32(resolution)];
  let cells = sheet.x;
  let columns = sheet.y;
  let blockSize = cells + vec2f(4.0, 1.0);
  let block = f32(rank >> 1u);
  // The half keeps a rounded quotient from falling into the row before.
  let row = floor((block + 0.5) / columns);
  let origin = vec2f(block - row * columns, row) * blockSize + vec2f(0.0, sheet.z);
  let texel = uv * cells + 0.5;
  return (origin + select(texel, blockSize - texel, (rank & 1u) == 1u)) * atlas.texelSize;
}

fn blendTaps(map: texture_2d<f32>, coarse: vec2f, fine: vec2f, weight: f32) -> vec3f {
  return mix(
    textureSampleLevel(map, atlasSampler, coarse, 0.0).rgb,
    textureSampleLevel(map, atlasSampler, fine, 0.0).rgb,
    weight,
  );
}

// The surface at a chosen resolution, which may be fractional or out of range.
fn sampleSurfaceAt(tile: u32, uv: vec2f, wanted: f32) -> Surface {
  let rank = tile >> TILE_TOP_BITS;
  let top = f32(tile & ((1u << TILE_TOP_BITS) - 1u));
  let resolution = clamp(wanted, 0.0, min(top, atlas.finestResolution));
  let positive = max(uv, vec2f(0.0));
  let inside = positive / max(positive.x + positive.y, 1.0);
  let coarse = atlasCoordinates(rank, floor(resolution), inside);
  let fine = atlasCoordinates(rank, ceil(resolution), inside);
  let weight = fract(resolution);

  var surface = Surface(atlas.color, blendTaps(normalAtlas, coarse, fine, weight) - NORMAL_ZERO);
  if (colorMaps && atlas.hasColorMap != 0u) {
    surface.albedo = blendTaps(colorAtlas, coarse, fine, weight);
  }
  return surface;
}

// The surface under this fragment. Call it in uniform control flow.
fn sampleSurface(tile: u32, uv: vec2f) -> Surface {
  // One cell to a pixel by area. Going by the footprint's longer axis, as hardware does, would
  // smear a skinny patch along its length. Only a footprint that is all but flat, as a skirt's is,
  // goes by that.
  let across = dpdx(uv);
  let down = dpdy(uv);
  let longest = max(dot(across, across), dot(down, down));
  let footprint = max(abs(determinant(mat2x2f(across, down))), longest / MOST_ANISOTROPY);
  return sampleSurfaceAt(tile, uv, -0.5 * log2(max(footprint, 1e-12)));
}
