// Finds each block its room in the frame's buffers, and writes the draws. If the frame does not
// fit, it asks for a coarser selection instead; the last is all at level 0, which fits.

@group(0) @binding(0) var<uniform> view: Selection;
@group(0) @binding(1) var<storage, read_write> blocks: array<Block>;
@group(0) @binding(2) var<storage, read_write> tally: Tally;
@group(0) @binding(3) var<storage, read_write> commands: Commands;

// Patches at level 0 have no triangles to lose, so the others must lose more.
const COARSENING_MARGIN = 1.5;
// More halvings than any patch has in it.
const TO_LEVEL_0 = 64u;

// Vertices, triangles, jobs and patches that found room, then saturated patches.
var<workgroup> placed: array<atomic<u32>, 5>;

fn asVector(amounts: Amounts) -> vec4u {
  return vec4u(amounts.vertices, amounts.triangles, amounts.jobs, amounts.patches);
}

fn asAmounts(v: vec4u) -> Amounts {
  return Amounts(v.x, v.y, v.z, v.w);
}

fn fits(amounts: vec4u) -> bool {
  return all(amounts.xyz <= asVector(view.capacity).xyz);
}

// Turns a run's needs into offsets. An asset's draw is left with its end in place of its count.
fn placeRun(run: vec2u, start: vec4u) {
  var at = start;
  var reached = vec4u();
  var saturated = 0u;
  for (var i = run.x; i < run.y; i++) {
    let after = cappedSum(at, asVector(blocks[i].amounts));
    let asset = blocks[i].asset;
    blocks[i].amounts = asAmounts(at);
    if (fits(after)) {
      reached = after;
      saturated += countOneBits(blocks[i].masks >> (2u * BLOCK_PATCHES));
    } else {
      blocks[i].masks = 0u;
    }
    if (i == 0u || blocks[i - 1u].asset != asset) {
      commands.draws[asset].firstIndex = 3u * at.y;
    }
    if (i + 1u == tally.blockCount || blocks[i + 1u].asset != asset) {
      commands.draws[asset].indexCount = 3u * after.y;
    }
    at = after;
  }
  for (var k = 0u; k < 4u; k++) {
    atomicMax(&placed[k], reached[k]);
  }
  atomicAdd(&placed[4], saturated);
}

fn finish(needed: vec4u) {
  let drawn = vec4u(
    atomicLoad(&placed[0]),
    atomicLoad(&placed[1]),
    atomicLoad(&placed[2]),
    atomicLoad(&placed[3]),
  );
  for (var asset = 0u; asset < arrayLength(&commands.draws); asset++) {
    let first = min(commands.draws[asset].firstIndex, 3u * drawn.y);
    let end = min(commands.draws[asset].indexCount, 3u * drawn.y);
    commands.draws[asset] = DrawCall(end - first, 1u, first, 0u, 0u);
  }
  tally.drawn = asAmounts(drawn);
  tally.saturated += atomicLoad(&placed[4]);
  tally.dropped += needed.w - drawn.w;
  tally.attemptsLeft = 0u;
  commands.select = groupsFor(0u);
  commands.place = groupsFor(tally.blockCount);
  commands.tessellate = groupsFor(drawn.z);
}

@compute @workgroup_size(SCAN_THREADS)
fn main(@builtin(local_invocation_index) thread: u32) {
  let attemptsLeft = tally.attemptsLeft;
  let run = runOf(thread, select(tally.blockCount, 0u, attemptsLeft == 0u));
  var own = vec4u();
  for (var i = run.x; i < run.y; i++) {
    own = cappedSum(own, asVector(blocks[i].amounts));
  }
  let start = scan(thread, own);
  let needed = scanTotal();
  let isFinal = fits(needed) || attemptsLeft == 1u;
  if (isFinal) {
    placeRun(run, start);
  }
  storageBarrier();
  workgroupBarrier();

  if (thread != 0u || attemptsLeft == 0u) {
    return;
  }
  if (attemptsLeft == view.attempts) {
    tally.wanted = asAmounts(needed);
  }
  if (isFinal) {
    finish(needed);
  } else {
    let excess = vec3f(needed.xyz) / vec3f(asVector(view.capacity).xyz);
    let halvings = ceil(log2(COARSENING_MARGIN * max(excess.x, max(excess.y, excess.z))));
    tally.coarsening = select(u32(halvings), TO_LEVEL_0, attemptsLeft == 2u);
    tally.attemptsLeft--;
  }
}
