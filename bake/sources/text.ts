// The one place that knows how text files are encoded and how their lines end.

import { isUtf8 } from "node:buffer";
import { cannotRead, type InputError } from "../../bundle/input_error.ts";

const [TAB, LF, CR, SPACE, HASH, PLUS, MINUS, POINT, ZERO, BACKSLASH] = new TextEncoder()
  .encode("\t\n\r #+-.0\\");

/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Far more than any list of paths needs. */
const MOST_NAME_BYTES = 1 << 14;

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** A whole file as a string. */
export function decodeText(bytes: Uint8Array): string {
  return decodeNarrow(narrowed(bytes));
}

/** Whether `decodeText` has to guess at a code page. */
export function isInCodePage(bytes: Uint8Array): boolean {
  return !isUtf8(narrowed(bytes));
}

/** The text without its byte-order mark, in an encoding where ASCII takes one byte. */
function narrowed(bytes: Uint8Array): Uint8Array {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return bytes.subarray(3);
  const little = (a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0);
  if (!little && !big) return bytes;
  return new TextEncoder().encode(new TextDecoder(little ? "utf-16le" : "utf-16be").decode(bytes));
}

/** Beyond ASCII these files hold only names, which old exporters wrote in a Windows code page. */
function decodeNarrow(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/**
 * Reads lines of words and numbers straight from bytes, as a scan may be larger than a string can
 * be. A backslash at the end of a line continues it, and a word that starts with # ends it.
 */
export class TextScanner {
  /** Counted from 1. */
  line = 1;
  readonly #bytes: Uint8Array;
  #at = 0;
  #wordStart = 0;

  constructor(bytes: Uint8Array, readonly path: string) {
    this.#bytes = narrowed(bytes);
  }

  /** The bytes not yet read. */
  get remaining(): Uint8Array {
    return this.#bytes.subarray(this.#at);
  }

  /** An error about the current line. `predicate` goes on from "line 12". */
  error(predicate: string): InputError {
    return cannotRead(this.path, `line ${this.line} ${predicate}`);
  }

  /** An error that quotes the word last read, or says that the line ended instead. */
  unexpected(expected: string): InputError {
    const word = this.lastWord().slice(0, 40);
    const found = word ? `has ${JSON.stringify(word)}` : "ends";
    const hint = /^[-+]?\d+,\d+$/.test(word) ? "; write decimals with a point" : "";
    return this.error(`${found} where ${expected} should be${hint}`);
  }

  /** Moves to the next word on this line, and says whether there is one. */
  hasWord(): boolean {
    const bytes = this.#bytes;
    for (; this.#at < bytes.length; this.#at++) {
      const byte = bytes[this.#at];
      if (byte === LF || byte === CR || byte === HASH) break;
      if (byte === BACKSLASH && this.#continuesAt(this.#at)) {
        this.skipLine();
        this.#at--;
      } else if (this.#isNoBreakSpace(this.#at)) {
        this.#at++;
      } else if (byte > SPACE) {
        this.#wordStart = this.#at;
        return true;
      }
    }
    this.#wordStart = this.#at;
    return false;
  }

  /** Moves to the next word on this line or a later one, and says whether there is one. */
  seekWord(): boolean {
    while (!this.hasWord()) {
      if (this.#at >= this.#bytes.length) return false;
      this.skipLine();
    }
    return true;
  }

  /** Moves to the start of the next line. */
  skipLine(): void {
    const bytes = this.#bytes;
    let at = this.#at;
    while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
    if (at < bytes.length) {
      at += bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1;
      this.line++;
    }
    this.#at = at;
  }

  /** The next word on this line, or "". Meant for keywords: only ASCII is decoded faithfully. */
  word(): string {
    let word = "";
    if (!this.hasWord()) return word;
    for (; !this.#endsWord(this.#at); this.#at++) {
      if (word.length < 400) word += String.fromCharCode(this.#bytes[this.#at]);
    }
    return word;
  }

  /** The word last read, once more. */
  lastWord(): string {
    this.#at = this.#wordStart;
    return this.word();
  }

  /** The rest of this line as a name: spaces stay, and a # starts a comment only before a space. */
  name(): string {
    const bytes = this.#bytes, pieces: string[] = [];
    while (true) {
      this.hasWord();
      let end = this.#at;
      while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
      const written = bytes.subarray(this.#at, Math.min(end, this.#at + MOST_NAME_BYTES));
      // Exporters that print from fixed-width buffers leave zeros after a name.
      const text = decodeNarrow(written).replaceAll("\0", "").replace(/\s#(\s.*)?$/, "").trim();
      this.#at = end;
      if (!text.endsWith("\\")) return [...pieces, text].join(" ").trim();
      pieces.push(text.slice(0, -1).trim());
      this.skipLine();
    }
  }

  /** The next word on this line as a number, or NaN. */
  number(): number {
    if (!this.hasWord()) return NaN;
    const bytes = this.#bytes;
    let at = this.#at, digits = 0, mantissa = 0, point = -1;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (bytes[at] === MINUS || bytes[at] === PLUS) at++;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        mantissa = 10 * mantissa + digit;
        digits++;
      } else if (bytes[at] === POINT && point < 0) point = digits;
      else break;
    }
    // One exact number divided by another is rounded correctly; other forms take the slow way.
    if (digits === 0 || digits > 15 || !this.#endsWord(at)) return Number(this.word());
    this.#at = at;
    return sign * mantissa / POWERS_OF_TEN[point < 0 ? 0 : digits - point];
  }

  /** Whether the word last read is one that programs print for NaN or infinity. */
  sawNonFinite(): boolean {
    return /^[-+]?(nan|inf|1\.#)/i.test(this.lastWord());
  }

  /** Like `number`, but anything other than a finite number is an error. */
  finiteNumber(expected: string): number {
    const value = this.number();
    if (!Number.isFinite(value)) throw this.unexpected(expected);
    return value;
  }

  /** The integer that starts right here, or NaN. It may be part of a word, as in 4/5/6. */
  integer(): number {
    const bytes = this.#bytes;
    const sign = bytes[this.#at] === MINUS ? -1 : 1;
    const start = this.#at + (sign < 0 || bytes[this.#at] === PLUS ? 1 : 0);
    let at = start, value = 0;
    for (; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) value = 10 * value + bytes[at] - ZERO;
    if (at === start) return NaN;
    this.#at = at;
    return sign * value;
  }

  /** Steps over `character` if it is right here. */
  accept(character: string): boolean {
    const found = this.#bytes[this.#at] === character.charCodeAt(0);
    if (found) this.#at++;
    return found;
  }

  #endsWord(at: number): boolean {
    const byte = this.#bytes[at];
    // Microsoft's C library prints NaN as 1.#QNAN.
    const isComment = byte === HASH && this.#bytes[at - 1] !== POINT;
    return !(byte > SPACE) || isComment || (byte === BACKSLASH && this.#continuesAt(at)) ||
      this.#isNoBreakSpace(at);
  }

  /** Text pasted from a web page has these for spaces. */
  #isNoBreakSpace(at: number): boolean {
    return this.#bytes[at] === 0xc2 && this.#bytes[at + 1] === 0xa0;
  }

  #continuesAt(backslash: number): boolean {
    let at = backslash + 1;
    while (this.#bytes[at] === SPACE || this.#bytes[at] === TAB) at++;
    return this.#bytes[at] === LF || this.#bytes[at] === CR;
  }
}
