/** A command line that makes no sense. It ends the program with exit code 2. */
export class UsageError extends Error {
  override name = "UsageError";
}
