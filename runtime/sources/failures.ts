/** What every kind of source says when it cannot give its bytes. */
import type { ByteSource } from "../../bundle/byte_source.ts";
import { cannotRead, type InputError } from "../../bundle/input_error.ts";

/** For reads that wait when a source is disposed of, and those that come after. */
export function closedError(name: string): InputError {
  return cannotRead(name, "it is closed");
}

/** Throws unless a range lies inside a source. */
export function checkRange({ name, size }: ByteSource, offset: number, length: number): void {
  if (offset >= 0 && length >= 0 && offset + length <= size) return;
  throw cannotRead(name, `it has ${size} bytes, and ${length} from byte ${offset} are needed`);
}

/** A location that is fit for a message. It need not be a valid URL, or a URL at all. */
export function withoutPassword(location: string): string {
  if (!/^https?:\/\//i.test(location)) return location;
  // An unescaped / ? or # in a password makes the URL invalid, and it must be hidden all the same.
  const password = URL.canParse(location) ? /^(\w+:\/+[^:/?#]*):[^/?#]*@/ : /^(\w+:\/+[^:]*):.*@/s;
  return location.replace(password, "$1@");
}
