/** The triangles of strips or fans, three vertices each. `restart` ends one and starts the next. */
export function unpackStrips(
  order: ArrayLike<number>,
  restart: number | undefined,
  kind: "strip" | "fan",
): Int32Array {
  const triangles = new Int32Array(3 * Math.max(order.length - 2, 0));
  let length = 0;
  for (let last = 0, first = 0; last < order.length; last++) {
    if (order[last] === restart) first = last + 1;
    if (last < first + 2) continue;
    // Every other triangle of a strip is wound backwards.
    const odd = kind === "fan" ? 0 : (last - first) % 2;
    const a = order[kind === "fan" ? first : last - 2];
    const b = order[last - 1 + odd], c = order[last - odd];
    // Strips are also joined by repeating a vertex.
    if (a === b || b === c || c === a) continue;
    triangles[length++] = a;
    triangles[length++] = b;
    triangles[length++] = c;
  }
  return triangles.subarray(0, length);
}
