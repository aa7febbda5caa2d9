const MOST_NAMES_LISTED = 12;

/** Advice for a mistyped name: the nearest known one if any is near, or else the choices. */
export function suggest(typed: string, known: string[]): string {
  let nearest: string | undefined;
  let least = Math.max(2, typed.length / 3);
  for (const name of known.toReversed()) {
    const distance = editDistance(typed.toLowerCase(), name.toLowerCase());
    if (distance <= least && distance < name.length) [nearest, least] = [name, distance];
  }
  if (nearest !== undefined) return `did you mean ${JSON.stringify(nearest)}?`;
  const listed = known.slice(0, MOST_NAMES_LISTED).map((name) => JSON.stringify(name));
  return `the choices are ${listed.join(", ")}${known.length > listed.length ? ", ..." : ""}`;
}

/** Levenshtein's distance, one row of the table at a time. */
function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(above[j + 1] + 1, row[j] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[b.length];
}
