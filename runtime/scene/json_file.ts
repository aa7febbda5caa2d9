import {
  findNodeAtLocation,
  getNodeValue,
  type JSONPath,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import * as v from "valibot";
import { cannotRead, type InputError } from "../../bundle/input_error.ts";

/** A million instances, one to a line, take less. */
const MOST_BYTES = 2 ** 28;

const PATH_ADVICE = "write paths with / or \\\\";
const SYNTAX_ERRORS: Record<string, string> = {
  InvalidSymbol: "is not JSON; keys and text go in straight double quotes",
  InvalidNumberFormat: "is not a number",
  UnexpectedEndOfNumber: "is not a number",
  PropertyNameExpected: "stands where a key should",
  ValueExpected: "stands where a value should",
  ColonExpected: "needs a colon before it",
  CommaExpected: "needs a comma before it",
  CloseBraceExpected: "needs a closing } before it",
  CloseBracketExpected: "needs a closing ] before it",
  EndOfFileExpected: "follows the last closing brace",
  UnexpectedEndOfComment: "opens a comment that never closes",
  UnexpectedEndOfString: "lacks its closing quote",
  InvalidEscapeCharacter: `has a lone backslash; ${PATH_ADVICE}`,
  InvalidUnicode: `has a lone backslash; ${PATH_ADVICE}`,
};

/** A JSON file, comments and trailing commas allowed, that can point at the line of a mistake. */
export class JsonFile {
  readonly #name: string;
  readonly #text: string;
  readonly #root: Node;

  constructor(bytes: Uint8Array, name: string) {
    this.#name = name;
    if (bytes.length > MOST_BYTES) throw cannotRead(name, "it is over 256 MiB, too much to parse");
    // Spaces pasted from a web page look like any other, but JSON does not allow them to indent.
    this.#text = decode(bytes).replace(/^[\t \u00a0]+/gm, (indent) => " ".repeat(indent.length));
    this.#root = this.#parse();
    this.#checkNode(this.#root, []);
  }

  /** The value at `path`, as `schema` reads it. */
  read<Schema extends v.GenericSchema>(path: JSONPath, schema: Schema): v.InferOutput<Schema> {
    const value = getNodeValue(findNodeAtLocation(this.#root, path)!);
    const result = v.safeParse(schema, value, { abortEarly: true });
    if (result.success) return result.output;
    const [issue] = result.issues;
    const inner = issue.path?.map(({ key }) => key as string | number) ?? [];
    throw this.mistake([...path, ...inner], issue.message);
  }

  /** An error about the value at `path`. A missing value is blamed on the line of its parent. */
  mistake(path: JSONPath, complaint: string): InputError {
    let node: Node | undefined;
    for (let depth = path.length; !node; depth--) {
      node = findNodeAtLocation(this.#root, path.slice(0, depth));
    }
    const start = node.parent?.type === "property" ? node.parent : node;
    return this.#errorAt(start.offset, `${describePath(path)} ${complaint}`);
  }

  #parse(): Node {
    const errors: ParseError[] = [];
    let root: Node | undefined;
    try {
      root = parseTree(this.#text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw cannotRead(this.#name, "its brackets nest too deeply");
    }
    if (errors.length > 0) {
      const [{ error, offset, length }] = errors;
      const token = this.#text.substring(offset, offset + Math.min(length, 40)).split(/\p{Cc}/u)[0];
      const subject = token || (length > 0 ? "a control character" : "the end of the file");
      const complaint = SYNTAX_ERRORS[printParseErrorCode(error)] ?? "is not JSON";
      throw this.#errorAt(offset, `${subject} ${complaint}`);
    }
    if (!root) throw cannotRead(this.#name, "it is empty");
    return root;
  }

  /** Refuses what a parser lets pass in silence: repeated keys, and text that did not decode. */
  #checkNode(node: Node, path: JSONPath): void {
    if (node.type === "string" && node.value.includes("\ufffd")) {
      throw this.#errorAt(node.offset, `${describePath(path)} is not UTF-8; save the file as that`);
    }
    // In a Windows path, such as "maps\new.png", a backslash may happen to make a valid escape.
    if (node.type === "string" && /\p{Cc}/u.test(node.value)) {
      const complaint = `holds a control character; ${PATH_ADVICE}`;
      throw this.#errorAt(node.offset, `${describePath(path)} ${complaint}`);
    }
    if (node.type === "array") node.children!.forEach((n, i) => this.#checkNode(n, [...path, i]));
    if (node.type !== "object") return;
    const seen = new Set<string>();
    for (const property of node.children!) {
      const [key, value] = property.children!;
      const inner = [...path, key.value];
      if (seen.has(key.value)) {
        throw this.#errorAt(key.offset, `${describePath(inner)} is given twice`);
      }
      seen.add(key.value);
      this.#checkNode(key, inner);
      this.#checkNode(value, inner);
    }
  }

  #errorAt(offset: number, complaint: string): InputError {
    const line = this.#text.slice(0, offset).split(/\r\n?|\n/).length;
    return cannotRead(this.#name, `line ${line}: ${complaint}`);
  }
}

/** JSON opens with an ASCII character, so a zero byte gives UTF-16 away even with no mark. */
function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  let encoding = "utf-8";
  if (first === 0xff || second === 0) encoding = "utf-16le";
  if (first === 0xfe || first === 0) encoding = "utf-16be";
  return new TextDecoder(encoding).decode(bytes);
}

function describePath(path: JSONPath): string {
  const steps = path.map((step) =>
    typeof step === "string" && /^\w+$/.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`
  );
  return steps.join("").replace(/^\./, "") || "the file";
}
