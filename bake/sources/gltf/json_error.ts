import { visit } from "jsonc-parser";

/** Where text that `JSON.parse` has refused first goes wrong. V8 does not always say. */
export function locateSyntaxError(text: string): string {
  let place: string | undefined;
  try {
    visit(text, {
      onError(_code, offset, length, line, column) {
        const word = JSON.stringify(text.slice(offset, offset + Math.min(length, 20)));
        const isUnfinished = offset > 0 && offset + length === text.length && !text.endsWith("}");
        place = length === 0 || isUnfinished
          ? `it is cut off at line ${line + 1}`
          : `line ${line + 1}, column ${column + 1} has ${word}`;
        // There is no other way to stop it, and a binary file has an error at every byte.
        throw new SyntaxError(place);
      },
    }, { disallowComments: true });
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
  }
  return place ?? "it nests too deeply, or has an odd kind of space";
}
