import { cannotRead } from "../../../bundle/input_error.ts";
import { NumberList } from "../number_list.ts";
import type { TextScanner } from "../text.ts";
import type { Element, Header, ScalarType } from "./header.ts";

/** One property of every row. */
export interface Column {
  type: ScalarType;
  /** A list's items run on from row to row. */
  values: Float64Array;
  /** The length of each row's list. Empty for a plain number. */
  lengths: Int32Array;
}

/** An element's columns, by the names of its properties. */
export type Table = Map<string, Column>;

/** The next number in the file, or undefined at its end. */
type NextNumber = (type: ScalarType) => number | undefined;

/**
 * Reads the data that follows the header, by element name. Columns grow with what is really in the
 * file, so a false count allocates nothing.
 */
export function readTables({ format, elements }: Header, text: TextScanner): Map<string, Table> {
  const next = format === "ascii"
    ? asciiNumbers(text)
    : binaryNumbers(text.remaining, format === "binary_little_endian");
  const tables = new Map(elements.map((it) => [it.name, readTable(it, next, text.path)]));
  if (format === "ascii" && text.seekWord()) {
    throw text.error("has more data than the header promises");
  }
  return tables;
}

function readTable({ name, count, properties }: Element, next: NextNumber, path: string): Table {
  const columns = properties.map((property) => ({
    ...property,
    values: new NumberList(Float64Array),
    lengths: new NumberList(Int32Array),
  }));
  let row = 0;
  const take = (type: ScalarType) => {
    const value = next(type);
    if (value === undefined) {
      throw cannotRead(path, `it is cut off at ${name} ${row + 1} of ${count}`);
    }
    return value;
  };
  for (; row < count && columns.length > 0; row++) {
    for (const { type, lengthType, values, lengths } of columns) {
      const length = lengthType ? take(lengthType) : 1;
      if (!Number.isInteger(length) || length < 0) {
        throw cannotRead(path, `${name} ${row + 1} has a list of ${length} items`);
      }
      if (lengthType) lengths.push(length);
      for (let i = 0; i < length; i++) values.push(take(type));
    }
  }
  return new Map(columns.map(({ name, type, values, lengths }) => [
    name,
    { type, values: values.view(), lengths: lengths.view() },
  ]));
}

function asciiNumbers(text: TextScanner): NextNumber {
  return () => {
    if (!text.seekWord()) return;
    const value = text.number();
    // Scanners write nan for a normal or a quality that they lack; a position is checked later.
    if (Number.isNaN(value) && !text.sawNonFinite()) {
      throw text.unexpected("a number");
    }
    return value;
  };
}

function binaryNumbers(bytes: Uint8Array, littleEndian: boolean): NextNumber {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let end = 0;
  return (type) => {
    end += type.bytes;
    return end <= bytes.length ? type.read(view, end - type.bytes, littleEndian) : undefined;
  };
}
