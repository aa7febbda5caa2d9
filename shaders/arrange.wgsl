// Decides for each bin of instances whether it is drawn as a tier or as patches, gives it its place
// in the list, writes the tiers' draws, and starts the frame's tally. docs/tiers.md has the rules.

// `TierDraw`, while it is being filled.
struct FillingDraw {
  words: array<atomic<u32>, TIER_DRAW_WORDS>,
}

@group(0) @binding(0) var<uniform> view: Selection;
@group(0) @binding(1) var<storage> batches: array<Batch>;
@group(0) @binding(2) var<storage> tiers: array<Tier>;
@group(0) @binding(3) var<storage> chunks: array<u32>;
@group(0) @binding(4) var<storage, read_write> feedback: Feedback;
@group(0) @binding(5) var<storage, read_write> bins: Bins;
@group(0) @binding(6) var<storage, read_write> commands: Commands;
@group(0) @binding(7) var<storage, read_write> tierDraws: array<FillingDraw>;

// A tier has its look and its normals at its vertices. They show enough if its edges are within this
// many tolerances: of any surface, and of a matte one.
const LONGEST_SHADED_EDGE = 5.0;
const LONGEST_MATTE_EDGE = 14.0;
// A larger instance keeps its own normals, even if a tier has its shape.
const LARGEST_TIERED_SIZE = 256.0;
const MOST_WORTH = 1e6;

// For each size, the blocks that its instances would have as patches.
var<workgroup> blocksOfSize: array<atomic<u32>, BINS>;
// From this bin of each batch on, there is no room for patches.
var<workgroup> firstCrowded: u32;
// Tiers' triangles, saturated instances, and dropped patches.
var<workgroup> sums: array<atomic<u32>, 3>;

struct Verdict {
  // The coarsest tier that would do, or else the finest; and the nearest to it that is resident.
  wanted: u32,
  resident: u32,
  // Whether that is to be drawn even if there is room for patches.
  isPreferred: bool,
}

fn verdictOn(bin: u32) -> Verdict {
  let batch = batches[bin / BINS];
  let size = sizeOfBin(bin % BINS);
  let needsLook = select(view.tagsAreNormals == 0u, batch.isCutOut != 0u, view.isShadow != 0u);
  let isMatte = batch.isMatte != 0u && view.isSoftlyLit != 0u;
  // Any other look is read from the coarsest maps, which a finer tier would outdo.
  let endShaded = select(batch.endCoarseTier, batch.endTier, isMatte);
  let longestEdge = select(LONGEST_SHADED_EDGE, LONGEST_MATTE_EDGE, isMatte);
  var verdict = Verdict(NONE, NONE, false);
  for (var t = batch.firstTier; t < batch.endTier; t++) {
    let isCoarse = t < batch.endCoarseTier;
    let showsLook = !needsLook || (t < endShaded && tiers[t].edge * size <= longestEdge);
    let suits = tiers[t].error * size <= 1.0 && (showsLook || t + 1u >= endShaded);
    if (suits && verdict.wanted == NONE) {
      verdict.wanted = t;
      verdict.isPreferred = showsLook && size <= LARGEST_TIERED_SIZE &&
        view.tiers >= select(TIERS_ALL, TIERS_COARSE, isCoarse);
    }
    if (chunks[tiers[t].chunk] != NONE) {
      verdict.resident = t;
      if (verdict.wanted != NONE) {
        break;
      }
    }
  }
  verdict.wanted = min(verdict.wanted, batch.endTier - 1u);
  return verdict;
}

// Patches stand in for a tier that has yet to come.
fn takesTier(verdict: Verdict) -> bool {
  return verdict.isPreferred && verdict.resident >= verdict.wanted;
}

fn blocksIn(bin: u32) -> u32 {
  let each = blocksFor(batches[bin / BINS].patchCount);
  return u32(min(f32(bins.all[bin].count) * f32(each), f32(1u << 24u)));
}

// Leaves a bin's tier in its place, and gives its patched instances, blocks, and tiered instances.
fn settle(bin: u32) -> vec4u {
  let count = bins.all[bin].count;
  let verdict = verdictOn(bin);
  let isCrowded = bin % BINS >= firstCrowded;
  if (verdict.resident != NONE && (verdict.isPreferred || isCrowded)) {
    let coarser = max(verdict.wanted, batches[bin / BINS].firstTier + 1u) - 1u;
    let worth = clamp(tiers[coarser].error * sizeOfBin(bin % BINS), 1.0, MOST_WORTH);
    request(tiers[verdict.wanted].chunk, worth * view.tolerancePx);
  }
  if (!takesTier(verdict) && !isCrowded) {
    bins.all[bin].place.tier = NONE;
    return vec4u(count, blocksIn(bin), 0u, 0u);
  }
  bins.all[bin].place.tier = verdict.resident;
  if (verdict.resident != NONE) {
    return vec4u(0u, 0u, count, 0u);
  }
  // Only a bundle without tiers comes to this.
  bins.all[bin].count = 0u;
  atomicAdd(&sums[2], count * batches[bin / BINS].patchCount);
  return vec4u();
}

// A tier's bins are next to each other in the list, so one draw has them all.
fn drawAsTier(bin: u32, firstListed: u32) {
  let count = bins.all[bin].count;
  let number = bins.all[bin].place.tier;
  let tier = tiers[number];
  let error = tier.error * sizeOfBin(bin % BINS);
  let flags = CHOICE_IS_TIER | select(0u, CHOICE_IS_SATURATED, error > 1.0);
  bins.all[bin].place = BinPlace(number, firstListed, flags | (u32(min(error, 1.0) * 255.0) << 24u));
  atomicAdd(&sums[0], count * tier.triangles);
  atomicAdd(&sums[1], select(0u, count, error > 1.0));

  let address = chunks[tier.chunk];
  let firstIndex = address * INDICES_PER_ADDRESS + tier.firstIndex;
  let words = &tierDraws[number].words;
  atomicStore(&words[0], 3u * tier.triangles);
  atomicAdd(&words[1], count);
  atomicStore(&words[2], firstIndex);
  atomicStore(&words[3], address * VERTICES_PER_ADDRESS);
  atomicStore(&words[5], 3u * tier.triangles);
  atomicAdd(&words[6], count);
  atomicStore(&words[7], firstIndex);
  atomicMax(&words[9], ~firstListed);
}

// The largest instances get the room first.
fn findCrowding() {
  var blocks = 0u;
  firstCrowded = BINS;
  for (var size = 0u; size < BINS; size++) {
    blocks = min(blocks + min(atomicLoad(&blocksOfSize[size]), 1u << 30u), 1u << 30u);
    firstCrowded = select(firstCrowded, min(firstCrowded, size), blocks > view.mostBlocks);
  }
  feedback.tally.wantedBlocks = blocks;
}

@compute @workgroup_size(SCAN_THREADS)
fn main(@builtin(local_invocation_index) thread: u32) {
  let run = runOf(thread, arrayLength(&batches) * BINS);
  for (var bin = run.x; bin < run.y; bin++) {
    if (bins.all[bin].count > 0u && !takesTier(verdictOn(bin))) {
      atomicAdd(&blocksOfSize[bin % BINS], blocksIn(bin));
    }
  }
  workgroupBarrier();
  if (thread == 0u) {
    findCrowding();
  }
  workgroupBarrier();

  var own = vec4u();
  for (var bin = run.x; bin < run.y; bin++) {
    if (bins.all[bin].count > 0u) {
      own += settle(bin);
    }
  }
  var at = scan(thread, own);
  let total = scanTotal();
  for (var bin = run.x; bin < run.y; bin++) {
    let count = bins.all[bin].count;
    if (count > 0u && bins.all[bin].place.tier == NONE) {
      bins.all[bin].place = BinPlace(NONE, at.x, at.y);
      at += vec4u(count, blocksIn(bin), 0u, 0u);
    } else if (count > 0u) {
      drawAsTier(bin, total.x + at.z);
      at.z += count;
    }
  }
  workgroupBarrier();

  if (thread == 0u) {
    feedback.tally.patchedInstances = total.x;
    feedback.tally.blockCount = total.y;
    feedback.tally.tieredInstances = total.z;
    feedback.tally.tierTriangles = atomicLoad(&sums[0]);
    feedback.tally.saturated = atomicLoad(&sums[1]);
    feedback.tally.dropped = atomicLoad(&sums[2]);
    feedback.tally.isCrowded = u32(firstCrowded < BINS);
    feedback.tally.attemptsLeft = view.attempts;
    commands.enlist = groupsFor(bins.sightings);
    commands.select = groupsFor(total.y);
  }
}
