// A model from Windows or macOS names its files as loosely as those systems allow.

import { basename, dirname, join } from "node:path";

/** The code pages of Windows outside Western Europe, most used first. */
const CODE_PAGES = [
  "gbk",
  "shift_jis",
  "windows-1251",
  "windows-1250",
  "euc-kr",
  "big5",
  "windows-1254",
  "windows-1253",
  "macintosh",
];

/** Each byte's character in Windows-1252, which text that is not UTF-8 has been read as. */
const WESTERN = new TextDecoder("windows-1252").decode(Uint8Array.from(Array(256).keys()));

/** `name`, then what it would be if its bytes were in another code page. */
export function readingsOf(name: string): string[] {
  const bytes = [...name].map((character) => WESTERN.indexOf(character));
  if (bytes.includes(-1) || bytes.every((byte) => byte < 128)) return [name];
  return [name, ...CODE_PAGES.map((page) => new TextDecoder(page).decode(new Uint8Array(bytes)))];
}

/** What is on the disk at `path`, were it not for letter case and the encoding of accents. */
export async function spelledOnDisk(path: string): Promise<string | undefined> {
  if (await Deno.stat(path).catch(() => undefined)) return path;
  const folder = dirname(path) === path ? undefined : await spelledOnDisk(dirname(path));
  if (folder === undefined) return;
  const entries = await Array.fromAsync(Deno.readDir(folder)).catch(() => []);
  const wanted = folded(basename(path));
  const [name] = entries.map(({ name }) => name).filter((name) => folded(name) === wanted).sort();
  return name && join(folder, name);
}

function folded(name: string): string {
  return name.normalize().toLowerCase();
}
