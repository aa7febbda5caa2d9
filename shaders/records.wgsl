// Every record that the passes and the host share. The host reads its offsets from this file.
// "World" space is always measured from the eye. Names in capitals come from runtime/shader_constants.ts.

// The view that levels are chosen for.
struct Selection {
  // First, as it never changes: Mesa's software driver recompiles for each value of the first word.
  blockCapacity: u32,
  // The eye in two parts, whose sum is as precise as a far world needs.
  eyeHigh: vec3f,
  focalPx: f32,
  eyeLow: vec3f,
  near: f32,
  viewFromWorld: mat3x3f,
  tanHalfFov: vec2f,
  // Zero, unless its rays are parallel.
  halfWidth: f32,
  tolerancePx: f32,
  metric: u32,
  @align(16) capacity: Amounts,
  cull: u32,
  // Whether a drawn vertex's tag is its normal, as plain shading wants, or its job.
  tagsAreNormals: u32,
  usesMaps: u32,
  // A light's view wants the maps of what is cut out, and sees more backs.
  isShadow: u32,
  // How many blocks are sure to fit at level 0.
  mostBlocks: u32,
  // Which tiers are drawn though there is room for patches: one of the TIERS_ constants.
  tiers: u32,
  // How many times selection may run.
  attempts: u32,
  // No light has an edge: a shadow's or a cone's.
  isSoftlyLit: u32,
}

// The view that is drawn: another one while the selection is frozen.
struct Drawing {
  clipFromWorld: mat4x4f,
  eye: vec3f,
}

struct Instance {
  rotation: vec4f,
  // From the asset's grid steps to world units.
  scale: vec3f,
  // Of a sphere round the grid's origin, in steps.
  radius: f32,
  originHigh: vec3f,
  firstPatch: u32,
  originLow: vec3f,
  patchCount: u32,
  asset: u32,
  isTwoSided: u32,
  shadesFromBehind: u32,
  isCutOut: u32,
  // The paper's layout: an interior takes the level of its finest side.
  raisesInterior: u32,
  // Caps its patches' weights. In WEIGHT_STEPS above 1, as they are.
  maxWeight: u32,
  batch: u32,
  // Of a tighter sphere, which holds the source and the tiers.
  tierRadius: f32,
}

// The instances of one asset that are mirrored, or those that are not.
struct Batch {
  patchCount: u32,
  isCutOut: u32,
  isMatte: u32,
  // Its tiers, from coarse to fine. The coarse ones have no more triangles than it has patches.
  firstTier: u32,
  endCoarseTier: u32,
  endTier: u32,
}

// The whole model as one small mesh.
struct Tier {
  chunk: u32,
  triangles: u32,
  // In words, from the chunk's start.
  firstIndex: u32,
  // As shares of `tierRadius`: its Hausdorff distance from the source, and a typical edge.
  error: f32,
  edge: f32,
}

// What an asset's surface is made of. A column is a texel of bundle/maps.ts: what its maps hold is
// multiplied by the gain, and the bias is added.
struct Look {
  gain: mat4x4f,
  bias: mat4x4f,
  firstMapChunk: u32,
}

struct Lighting {
  skyFromWorld: mat3x3f,
  // From (x, y, 1) in clip space to the direction that is seen there.
  worldFromScreen: mat3x3f,
  skyIntensity: f32,
  lastSkyLevel: f32,
  // Those of the selection.
  tolerancePx: f32,
  focalPx: f32,
}

struct Light {
  // A spot light's position, or the direction to a directional one.
  place: vec3f,
  // How far a spot light is from where it has its colour.
  reach: f32,
  color: vec3f,
  // Of its widest shadow map, at a depth of one.
  texelSize: f32,
  // Against a spot light's axis. The cosine to that, times x plus y, runs from 0 to 1 over its edge.
  backwards: vec3f,
  cone: vec2f,
  // Into its widest shadow map.
  clipFromWorld: mat4x4f,
  // A column for each map: its centre in that clip space, its zoom, and its layer.
  cascades: mat4x4f,
}

struct Patch {
  // A sphere round the source and every level, in grid steps.
  center: vec3f,
  radius: f32,
  // Of the base triangle.
  normal: vec3f,
  // How long a side of its maps is on the surface, in grid steps.
  span: f32,
  // The side across each of its own, numbered within the asset, or -1.
  twins: vec3i,
  // The address of its level 0, which never moves.
  firstLevel: u32,
  tile: u32,
  firstMapChunk: u32,
  // What its tolerance may be multiplied by, in WEIGHT_STEPS above 1.
  weight: u32,
}

// One level of one patch. bundle/coefficients.ts explains the errors and the cone.
//
// Levels, vertices and indices share one pool, whose addresses count in levels. A chunk may be
// moved, so a level measures from its own address.
struct Level {
  sideSegments: vec3u,
  firstVertex: u32,
  vertexCount: u32,
  // 0 for the source's own triangles.
  factor: u32,
  // The triangles that stitching does not change. A factor's are shared, and found by the factor.
  firstIndex: u32,
  triangleCount: u32,
  isotropicError: f32,
  edgeLength: f32,
  // Bytes: xx, yy, zz and the Hausdorff distance; then xy, xz and yz; then axis and sines.
  diagonal: u32,
  offDiagonal: u32,
  cone: u32,
  // The chunk that has the patch's next level, or NONE, and that level's place in it.
  finerChunk: u32,
  finerIndex: u32,
}

// A vertex of a level or a tier.
struct StoredVertex {
  // Grid coordinates, shifted left by 8. The low bytes of x and y are the packed normal.
  position: vec3i,
  // For a tier, the spot that has its look: see runtime/streaming/pack_tier.ts.
  uv: u32,
}

struct DrawnVertex {
  x: f32,
  y: f32,
  z: f32,
  uv: u32,
  tag: u32,
}

// Room in the frame's buffers.
struct Amounts {
  vertices: u32,
  triangles: u32,
  jobs: u32,
  patches: u32,
}

// Where a bin's instances go.
struct BinPlace {
  // NONE for patches.
  tier: u32,
  firstListed: u32,
  // That of its first instance.
  word: u32,
}

// The instances of one batch that are about one size on screen. Each batch has BINS, the largest first.
struct Bin {
  count: u32,
  // Its last sighting, counted from 1.
  last: u32,
  place: BinPlace,
}

struct Bins {
  sightings: u32,
  all: array<Bin>,
}

// An instance that is in view.
struct Sighting {
  instance: u32,
  bin: u32,
  // How many came to its bin before it, and the last of those, counted from 1.
  turn: u32,
  earlier: u32,
}

// The list has the instances that are drawn as patches, and then those that are tiers.
struct VisibleInstance {
  instance: u32,
  // Its first block; or for a tier, flags as a choice has.
  word: u32,
}

// BLOCK_PATCHES patches of a visible instance: one thread's work.
struct Block {
  // What it needs, until planning turns that into where it starts.
  amounts: Amounts,
  instance: u32,
  asset: u32,
  // Within the asset.
  firstPatch: u32,
  // Three runs of BLOCK_PATCHES bits: which patches draw anything, which of those draw more than
  // their skirts, and which are saturated.
  masks: u32,
}

// What selection chose for one patch.
struct Choice {
  flags: u32,
  // The level's address.
  level: u32,
}

// Part of one drawn patch, or of one of its skirts: one thread's work when tessellating.
struct Job {
  // For each side: its corner in the pool of vertices, and its `SideCode`.
  sideVertex: vec3u,
  instance: u32,
  sideCode: vec3u,
  level: u32,
  // Within the asset.
  patchIndex: u32,
  // The patch's tile, with the finest resolution to draw in place of its top one.
  tile: u32,
  flags: u32,
  // Which JOB_VERTICES vertices, and twice as many triangles, this job writes.
  part: u32,
  // The side whose skirt this is, or NO_SIDE for the patch itself.
  skirt: u32,
  // Where the patch or the skirt starts in the frame's buffers.
  firstVertex: u32,
  firstTriangle: u32,
}

// The state of a frame, and what the host reads back.
struct Tally {
  drawn: Amounts,
  // What the tolerance itself asked for.
  wanted: Amounts,
  saturated: u32,
  // Patches that had no room, of a bundle that has no tiers.
  dropped: u32,
  patchedInstances: u32,
  tieredInstances: u32,
  tierTriangles: u32,
  // Whether some instances are tiers for want of room, and the blocks that they would have made.
  isCrowded: u32,
  wantedBlocks: u32,
  blockCount: u32,
  // Selection is tried again, with patches halved this many times, until the frame fits.
  coarsening: u32,
  attemptsLeft: u32,
}

struct DrawCall {
  indexCount: u32,
  instanceCount: u32,
  firstIndex: u32,
  baseVertex: u32,
  firstInstance: u32,
}

// One tier's draw, with indices and without. Each starts TIER_DRAW_WORDS after the last.
struct TierDraw {
  indexed: DrawCall,
  vertexCount: u32,
  instanceCount: u32,
  firstVertex: u32,
  firstInstance: u32,
  // Inverted, so that it is found as a maximum. Not every device can start a draw at an instance.
  notFirstListed: u32,
}

// Indirect arguments. Workgroups take four words, because the OpenGL back end ignores `@size`.
struct Commands {
  enlist: vec4u,
  select: vec4u,
  place: vec4u,
  tessellate: vec4u,
  // One for each asset.
  draws: array<DrawCall>,
}

// A choice's flags have the level's number in the low four bits, then these. The second byte is the
// weight, in WEIGHT_STEPS above 1. The third is the resolution that its maps may be drawn at, in
// DETAIL_STEPS. The top byte is the error, in 255ths of the patch's own tolerance.
const CHOICE_LEVEL = 15u;
const CHOICE_IS_SOURCE = 16u;
const CHOICE_IS_OUTSIDE = 32u;
const CHOICE_IS_TIER = 128u;
const DETAIL_STEPS = 16.0;
// Maps are drawn this many resolutions finer than a cell to a pixel. Their filters are wider than a
// texture's, and would otherwise blur more.
const SHARPENING = 0.5;

fn weightIn(flags: u32) -> f32 {
  return 1.0 + f32((flags >> 8u) & 255u) / WEIGHT_STEPS;
}

// A side code is the side's number in the level that supplies it, this flag if that level is the
// neighbour's and so runs the other way, and above those its count of segments.
const SIDE_IS_REVERSED = 4u;
const SIDE_SEGMENTS_SHIFT = 3u;
