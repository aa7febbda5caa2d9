// The four texels of bundle/maps.ts at a point of a patch, as the columns of a matrix.
// runtime/streaming/atlas.ts and pack_tiles.ts lay out the textures.

@group(1) @binding(0) var<storage> chunks: array<u32>;
@group(1) @binding(1) var atlasSampler: sampler;
@group(1) @binding(2) var linearAtlas: texture_2d<f32>;
@group(1) @binding(3) var srgbAtlas: texture_2d<f32>;
@group(2) @binding(0) var<uniform> look: Look;

// A bit for each texel that the asset has maps in. Were it a uniform, Mesa's software driver would
// compile the shader again for every draw, and keep each copy.
override mappedTexels = 1u;

const MOST_ANISOTROPY = 32.0;

// Where a point of the unit triangle lies in the atlas, for one resolution of one tile. Its y in the
// second storey follows.
fn atlasCoordinates(tile: u32, resolution: f32, uv: vec2f) -> vec3f {
  let place = placeOfTile(tile, u32(resolution));
  let address = chunks[look.firstMapChunk + place.chunk];
  let row = vec2u(address / ATLAS_COLUMN_STRIDE * PAGE_WIDTH, address % ATLAS_COLUMN_STRIDE);
  let origin = vec2f(row) + vec2f(place.column * place.blockSize.x, 0.0);
  let texel = uv * place.cells + 0.5;
  let isTurned = ((tile >> TILE_TOP_BITS) & 1u) == 1u;
  let inBlock = select(texel, place.blockSize - texel, isTurned);
  let at = (origin + inBlock).xyy + vec3f(0.0, 0.0, place.blockSize.y);
  return at / vec2f(textureDimensions(linearAtlas)).xyy;
}

fn blendTaps(texel: u32, map: texture_2d<f32>, coarse: vec2f, fine: vec2f, weight: f32) -> vec4f {
  if (((mappedTexels >> texel) & 1u) == 0u) {
    return look.bias[texel];
  }
  return look.bias[texel] + look.gain[texel] * mix(
    textureSampleLevel(map, atlasSampler, coarse, 0.0),
    textureSampleLevel(map, atlasSampler, fine, 0.0),
    weight,
  );
}

// The surface at a chosen resolution, which may be fractional or out of range.
fn sampleSurfaceAt(tile: u32, uv: vec2f, wanted: f32) -> mat4x4f {
  let resolution = clamp(wanted, 0.0, f32(tile & TILE_TOP));
  let positive = max(uv, vec2f(0.0));
  let inside = positive / max(positive.x + positive.y, 1.0);
  let coarse = atlasCoordinates(tile, floor(resolution), inside);
  let fine = atlasCoordinates(tile, ceil(resolution), inside);
  let weight = fract(resolution);
  return mat4x4f(
    blendTaps(0u, linearAtlas, coarse.xy, fine.xy, weight),
    blendTaps(1u, srgbAtlas, coarse.xy, fine.xy, weight),
    blendTaps(2u, linearAtlas, coarse.xz, fine.xz, weight),
    blendTaps(3u, srgbAtlas, coarse.xz, fine.xz, weight),
  );
}

// The surface under this fragment. Call it in uniform control flow.
fn sampleSurface(tile: u32, uv: vec2f) -> mat4x4f {
  // Cells are matched to pixels by area. Going by the footprint's longer axis, as hardware does, would
  // smear a skinny patch along its length. Only a footprint that is all but flat, as a skirt's is,
  // goes by that.
  let across = dpdx(uv);
  let down = dpdy(uv);
  let longest = max(dot(across, across), dot(down, down));
  let footprint = max(abs(determinant(mat2x2f(across, down))), longest / MOST_ANISOTROPY);
  return sampleSurfaceAt(tile, uv, SHARPENING - 0.5 * log2(max(footprint, 1e-12)));
}
