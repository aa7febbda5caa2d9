/** Numbers and tables for people to read. */

/** A count with its thousands marked. */
export function count(value: number): string {
  return value.toLocaleString("en");
}

/** A number of bytes, in the unit that suits it. */
export function size(bytes: number): string {
  if (bytes < 2 ** 10) return `${bytes} B`;
  const [unit, name] = bytes < 2 ** 20 ? [2 ** 10, "KiB"] : [2 ** 20, "MiB"];
  return `${(bytes / unit).toFixed(1)} ${name}`;
}

/** Rows as lines, with each column set to the right. */
export function table(rows: string[][]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) => row.map((cell, i) => cell.padStart(widths[i])).join("  ")).join("\n");
}
