import assert from "node:assert/strict";
import { RecentChunks } from "../../runtime/streaming/recent_chunks.ts";

Deno.test("RecentChunks keeps what the last renderer used, and a bundle's coarsest for good", async () => {
  const recent = new RecentChunks(100), bundle = {} as never, decoded: string[] = [];
  const use = async (names: string, bytes = 10) => {
    recent.next();
    decoded.length = 0;
    for (const name of names) {
      const chunk = { pool: "maps", pages: [name], grade: name === "0" ? 0 : 1 } as never;
      await recent.recall(
        bundle,
        chunk,
        () => (decoded.push(name), Promise.resolve([new Uint8Array(bytes)])),
      );
    }
    return decoded.join("");
  };
  assert.deepEqual([await use("0ab"), await use("ac"), await use("0abc")], ["0ab", "c", "b"]);
  assert.deepEqual([await use("de", 60), await use("0ed", 60)], ["de", "d"]);
});
