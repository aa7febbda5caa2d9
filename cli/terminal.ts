/** All that the commands print. Results go to standard output, and the rest to standard error. */
import process from "node:process";

const BAR_CELLS = 24;
const ERASE_LINE = "\r\x1b[K";

const isTerminal = Deno.stderr.isTerminal() && Deno.env.get("TERM") !== "dumb";
/** The bar that is on the terminal, or the stage that a log was last told of. */
let shown: string | undefined;

/** Prints a result: `figures` with `--json`, and otherwise `sentences`. */
export function report(json: boolean | undefined, figures: object, sentences: string): void {
  eraseBar();
  console.log(json ? JSON.stringify(figures) : printable(sentences));
}

/** Prints a line on standard error. */
export function say(message: string): void {
  eraseBar();
  console.error(printable(message));
}

/** Reports a fault that the command survives. */
export function warn(message: string): void {
  say(`Warning: ${message}`);
}

/** Redraws a bar on a terminal, and elsewhere prints one line a stage. The stage `done` ends it. */
export function showProgress(task: string, stage: string, fraction: number): void {
  if (stage === "done") return eraseBar();
  const percent = `${Math.round(100 * fraction)}%`;
  if (!isTerminal) {
    if (shown !== task + stage) say(`${task}: ${stage} (${percent})`);
    shown = task + stage;
    return;
  }
  const bar = "#".repeat(Math.round(fraction * BAR_CELLS)).padEnd(BAR_CELLS, "-");
  // A line that wrapped could not be erased.
  const line = printable(`[${bar}] ${percent.padStart(4)} ${task}: ${stage}`).slice(
    0,
    columns() - 1,
  );
  if (line !== shown) write(ERASE_LINE + line);
  shown = line;
}

function eraseBar(): void {
  if (!isTerminal || shown === undefined) return;
  write(ERASE_LINE);
  shown = undefined;
}

function columns(): number {
  return process.stderr.columns || 80;
}

function write(text: string): void {
  Deno.stderr.writeSync(new TextEncoder().encode(text));
}

/** Names come from users' files, and must not be able to steer the terminal. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "\ufffd");
}
