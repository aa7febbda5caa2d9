import assert from "node:assert/strict";
import { inflateSync } from "fflate";
import { bakeMesh } from "../../bake/bake.ts";
import { Chance } from "../../bake/sources/generators/chance.ts";
import { storePage } from "../../bake/store_page.ts";
import { Bundle } from "../../bundle/bundle.ts";
import { memorySource, SourceChanged } from "../../bundle/byte_source.ts";
import { checksumOf, FORMAT_VERSION, PREAMBLE, PREAMBLE_BYTES } from "../../bundle/container.ts";
import { finenessOf, type Page, type PageOf } from "../../bundle/header.ts";
import { InputError } from "../../bundle/input_error.ts";
import { unpackCoefficients, unpackMap, unpackTier } from "../../bundle/unpack.ts";
import { meshOf, rock } from "../shapes.ts";
import { dissect, rewritten as rewrittenFrom, withBadPages } from "./dissect.ts";

const MESH = meshOf(rock(5));
const BYTES = await bakeMesh(MESH, "rock.obj", { patches: 12, quality: "draft", threads: 1 });
const open = (bytes: Uint8Array) => Bundle.open(memorySource("rock.tess", bytes));
const { header: HEADER, fetchedBytes: OPENING_BYTES } = await open(BYTES);
const PAGES_START = OPENING_BYTES - HEADER.pages[0].storedBytes;
const firstOf = (kind: Page["kind"]) => HEADER.pages.findIndex((page) => page.kind === kind);

function offsetOf(index: number): number {
  return HEADER.pages.slice(0, index).reduce((sum, page) => sum + page.storedBytes, PAGES_START);
}

function readPage(bundle: Bundle, page: Page): Promise<unknown> | undefined {
  if (page.kind === "geometry") return bundle.readGeometry(page);
  if (page.kind === "coefficients") {
    return bundle.read([page], ([stored]) => unpackCoefficients(stored, bundle.base));
  }
  if (page.kind === "tier") return bundle.read([page], ([stored]) => unpackTier(stored));
  if (page.kind === "map") return bundle.read([page], ([stored]) => unpackMap(stored));
}

/** The message that reading all of a file ends in, or "" if it reads. */
async function faultOf(bytes: Uint8Array): Promise<string> {
  try {
    await (await open(bytes)).checkPages();
    return "";
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    assert.match(error.message, /^Cannot read rock\.tess: .+$/);
    return error.message;
  }
}

const rewritten = rewrittenFrom.bind(null, BYTES);

function withWord(at: number, value: number): Uint8Array {
  const bytes = BYTES.slice();
  new DataView(bytes.buffer).setUint32(at, value, true);
  return bytes;
}

Deno.test("Bundle.open reads the header and the base mesh, and no more", async () => {
  assert.equal(new TextDecoder().decode(BYTES.subarray(0, 4)), "TESS");
  assert.equal(HEADER.sourceTriangles, 300);
  assert.equal(offsetOf(HEADER.pages.length), BYTES.length);
  const bundle = await open(BYTES.slice().fill(0, OPENING_BYTES));
  assert.equal(bundle.base.twins.length, 3 * HEADER.patches);
});

Deno.test("Bundle reads each page alone, with every other page wiped", async () => {
  const whole = await open(BYTES);
  for (let i = 1; i < HEADER.pages.length; i++) {
    const lone = await open(
      BYTES.slice().fill(0, OPENING_BYTES, offsetOf(i)).fill(0, offsetOf(i + 1)),
    );
    assert.deepEqual(
      await readPage(lone, lone.header.pages[i]),
      await readPage(whole, whole.header.pages[i]),
    );
    assert.equal(lone.fetchedBytes, OPENING_BYTES + HEADER.pages[i].storedBytes);
  }
});

Deno.test("bakeMesh writes pages coarse first", () => {
  const order = HEADER.pages.map((page) => finenessOf(HEADER, page));
  assert.deepEqual(order, order.toSorted((a, b) => a - b));
  assert.ok(new Set(order).size > 4);
});

Deno.test("Bundle says what is wrong with a file", async () => {
  const text = new TextEncoder().encode("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const cases: [Uint8Array, RegExp][] = [
    [new Uint8Array(), /it is empty/],
    [text, /not a Tessera bundle/],
    [withWord(PREAMBLE.version, FORMAT_VERSION + 1), /version \d+, .* update it/],
    [withWord(PREAMBLE.version, 0), /header is damaged/],
    [withWord(PREAMBLE.headerBytes, 2 ** 32 - 1), /cut off inside its header/],
    [withWord(PREAMBLE_BYTES + 20, 0), /header is damaged: its checksum/],
    [
      BYTES.subarray(0, -1),
      new RegExp(`cut off: it has ${BYTES.length - 1} of its ${BYTES.length}`),
    ],
    [withWord(PAGES_START, 0), new RegExp(`base page at byte ${PAGES_START} is damaged`)],
    [rewritten((header) => header.grid.step = 0), /header is damaged: grid\.step/],
    [rewritten((header) => header.levels.reverse()), /factors do not rise/],
    [rewritten((_, pages) => pages.shift()), /no base mesh/],
    [rewritten((_, pages) => pages.pop()), /out of place|lacks the page/],
    [rewritten((_, pages) => pages.splice(firstOf("coefficients"), 2)), /level 0 do not add up/],
    [rewritten((_, pages) => pages.push(pages[0])), /two base meshes/],
    [rewritten((_, pages) => pages.push(pages[firstOf("coefficients")])), /out of place/],
    [rewritten((_, pages) => pages.push(pages[firstOf("tier")])), /tiers do not go from coarse/],
  ];
  for (const [bytes, expected] of cases) assert.match(await faultOf(bytes), expected);
});

Deno.test("Bundle.open refuses sizes that cannot be, before it reads what has them", async () => {
  const claiming = (kind: Page["kind"], fields: Partial<PageOf<"geometry">>) =>
    rewritten((_, pages) => {
      Object.assign(pages.findLast(({ page }) => page.kind === kind)!.page, fields);
    });
  const hugeJson = withWord(PREAMBLE_BYTES, 2 ** 31);
  const checksum = checksumOf(hugeJson.subarray(PREAMBLE_BYTES, PAGES_START));
  new DataView(hugeJson.buffer).setUint32(PREAMBLE.headerChecksum, checksum, true);
  const cases: [Uint8Array, RegExp][] = [
    [hugeJson, /it claims 2147483648 bytes/],
    [claiming("base", { bytes: 5000 }), /base page cannot have 5000 bytes/],
    [claiming("geometry", { bytes: 2 ** 28 }), /geometry page cannot have 268435456 bytes/],
    [claiming("tier", { bytes: 2 ** 27 }), /tier page cannot have 134217728 bytes/],
    [claiming("map", { bytes: 9 }), /map page cannot have 9 bytes/],
    [claiming("geometry", { vertices: 2 ** 24 }), /cannot have 16777216 vertices/],
    [claiming("geometry", { vertices: 2 ** 24, sourceTriangles: 2 ** 24 }), /do not add up/],
    [rewritten((header) => header.patches = 2 ** 20), /cannot hold 1048576 patches/],
  ];
  for (const [bytes, expected] of cases) await assert.rejects(open(bytes), expected);

  // A server can claim any size for its file.
  const source = memorySource("rock.tess", withWord(PREAMBLE.headerBytes, 2 ** 31));
  await assert.rejects(Bundle.open(Object.assign(source, { size: 2 ** 40 })), /it claims/);
  assert.equal(source.fetchedBytes, PREAMBLE_BYTES);
});

Deno.test("Bundle refuses a page that inflates to another size than its row gives", async () => {
  for (const change of [-1, 1]) {
    const bytes = rewritten((_, pages) => pages[firstOf("geometry")].page.bytes += change);
    assert.match(await faultOf(bytes), /geometry page .* has the wrong size/);
  }
});

Deno.test("Bundle tells a replaced file, a page spoilt on its way, and a damaged one apart", async () => {
  const bad = withBadPages(BYTES, ({ kind }) => kind === "geometry");
  const other = withBadPages(rewritten((header) => header.twoSided = true), () => true);
  /** Reads a page while each read comes from the next of `versions`, or their last. */
  const readFrom = async (...versions: Uint8Array[]) => {
    const source = memorySource("rock.tess", BYTES), bundle = await Bundle.open(source);
    source.read = (at, length) =>
      Promise.resolve(
        (versions.length > 1 ? versions.shift()! : versions[0]).slice(at, at + length),
      );
    return await bundle.readGeometry(bundle.pages("geometry")[0]);
  };
  assert.deepEqual(await readFrom(bad, BYTES), await readFrom(BYTES));
  await assert.rejects(readFrom(other), SourceChanged);
  const { offset } = dissect(BYTES).pages[firstOf("geometry")];
  await assert.rejects(
    readFrom(bad),
    new RegExp(`page at byte ${offset} is damaged: its checksum`),
  );
});

Deno.test("Bundle ignores fields that a later version adds", async () => {
  assert.equal(await faultOf(rewritten((header) => Object.assign(header, { novelty: 1 }))), "");
});

Deno.test("Bundle refuses a file that is cut off anywhere", async () => {
  for (let length = 4; length < BYTES.length; length += 1 + (length >> 4)) {
    assert.match(await faultOf(BYTES.subarray(0, length)), /cut off/, `at ${length} bytes`);
  }
});

Deno.test("Bundle notices one wrong bit anywhere", async () => {
  const chance = new Chance(1);
  for (let at = 0; at < BYTES.length; at += 1 + (at >> 5)) {
    assert.notEqual(await faultOf(BYTES.with(at, BYTES[at] ^ 1 << chance.between(0, 8))), "");
  }
});

const MUTATIONS = 400;
const pick = <T>(chance: Chance, items: T[]): T =>
  items[Math.floor(chance.between(0, items.length))];

/** Changes a few bytes, more often near the start, where the counts are. */
function scramble(bytes: Uint8Array, chance: Chance): Uint8Array {
  for (let left = pick(chance, [1, 1, 2, 6]); left > 0; left--) {
    const at = Math.floor(bytes.length * chance.between(0, 1) ** 3);
    bytes[at] = pick(chance, [0, 255, bytes[at] + 1, bytes[at] - 1, chance.between(0, 256)]);
  }
  return bytes;
}

const MUTATORS: Record<string, (chance: Chance) => Uint8Array> = {
  "a page's deflated bytes": (chance) =>
    rewritten((_, pages) => {
      const { page, stored } = pick(chance, pages);
      page.checksum = checksumOf(scramble(stored, chance));
    }),
  "a page's contents": (chance) =>
    rewritten((_, pages) => {
      const victim = pick(chance, pages.filter(({ page }) => page.kind !== "map"));
      const bytes = scramble(inflateSync(victim.stored), chance);
      Object.assign(victim, storePage({ description: victim.page, bytes }));
    }),
  "a field of the header": (chance) =>
    rewritten((header, pages) => {
      const { page } = pick(chance, pages);
      const record: Record<string, unknown> = pick(chance, [
        header,
        pick(chance, header.levels),
        page,
      ]);
      const key = pick(chance, Object.keys(record).filter((key) => key !== "storedBytes"));
      const old = Number(record[key]);
      record[key] = pick(chance, [0, old + 1, old - 1, 2 * old, 2 ** 21, 2 ** 24, "paper", null]);
    }),
};

for (const [what, mutate] of Object.entries(MUTATORS)) {
  Deno.test(`Bundle reads or refuses a file with ${what} changed under good checksums`, async () => {
    const chance = new Chance(7);
    let refused = 0;
    for (let i = 0; i < MUTATIONS; i++) if (await faultOf(mutate(chance))) refused++;
    assert.ok(refused > MUTATIONS / 10, `only ${refused} were refused`);
  });
}
