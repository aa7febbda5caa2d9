/** Markdown tables of results. */

/** Prints a row of a Markdown table. */
export function printRow(...cells: (string | number)[]): void {
  const text = cells.map((cell) => typeof cell === "number" ? cell.toLocaleString("en") : cell);
  console.log(`| ${text.join(" | ")} |`);
}

/** Starts a Markdown table. */
export function printHeader(...names: string[]): void {
  console.log();
  printRow(...names);
  printRow(...names.map(() => "---"));
}

/** A cell of a table, marked and remembered if it breaks its promise. */
export function claim(holds: boolean, text: string | number): string {
  if (!holds) Deno.exitCode = 1;
  return holds ? `${text}` : `**${text} FAILS**`;
}

/** A share, to two digits or so. */
export function percent(share: number): string {
  return `${(100 * share).toFixed(share < 0.01 ? 2 : share < 0.1 ? 1 : 0)}%`;
}
