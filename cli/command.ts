/** What a command declares, and how that becomes its help and its checked arguments. */
import { type Flags, parseFlags, type Values } from "./flags.ts";
import { UsageError } from "./usage_error.ts";

const HELP_COLUMN = 22;

/** A command with one operand, or two. */
export interface Command<F extends Flags = Flags> {
  /** What the operand is called, such as `SCENE`. */
  operand: string;
  /** What a second one is called, if the command needs one. */
  secondOperand?: string;
  /** The paragraphs of help between the usage line and the flags. */
  about: string;
  flags: F;
  run(operand: string, values: Values<F>, secondOperand: string): Promise<void>;
}

/** Runs a command on the arguments that follow its name, or prints its help. */
export async function runCommand(name: string, command: Command, args: string[]): Promise<void> {
  const beforeOperands = args.slice(0, args.includes("--") ? args.indexOf("--") : undefined);
  if (beforeOperands.some((arg) => arg === "--help" || arg === "-h")) {
    return console.log(helpOf(name, command));
  }
  const { operands, values } = parseFlags(args, command.flags);
  const names = operandsOf(command);
  const wanted = (article: string) =>
    names.length > 1 ? names.join(" and ") : `${article} ${names[0]}`;
  if (operands.length > names.length) {
    const given = operands.map((operand) => `"${operand}"`).join(", ");
    throw new UsageError(`${name} takes ${wanted("one")}, but was given ${given}`);
  }
  if (names.some((_, i) => !operands[i])) throw new UsageError(`${name} needs ${wanted("a")}`);
  await command.run(operands[0], values, operands[1]);
}

function operandsOf({ operand, secondOperand }: Command): string[] {
  return secondOperand ? [operand, secondOperand] : [operand];
}

function helpOf(name: string, command: Command): string {
  const { about, flags } = command, operand = operandsOf(command).join(" ");
  const lines = Object.entries(flags).map(([name, flag]) => {
    const usage = `  --${name}${"parse" in flag ? ` ${flag.placeholder}` : ""}`;
    const fits = usage.length + 2 <= HELP_COLUMN;
    return (fits ? usage.padEnd(HELP_COLUMN) : `${usage}\n${" ".repeat(HELP_COLUMN)}`) + flag.help;
  });
  return `Usage: tessera ${name} ${operand} [FLAGS]\n\n${about}\n\nFlags:\n${lines.join("\n")}`;
}
