/** The library's types. */
import { join, posix } from "node:path";
import ts from "typescript";
import { type Files, pointAtJs, ROOT } from "./modules.ts";

/** The .d.ts of a module, and of all that it refers to. */
export function declare(path: string, files: Files = new Map()): Files {
  const declared = path.replace(/\.ts$/, ".d.ts");
  if (files.has(declared)) return files;
  const { outputText } = ts.transpileDeclaration(Deno.readTextFileSync(join(ROOT, path)), {
    fileName: path,
    compilerOptions: { target: ts.ScriptTarget.ESNext, strict: true },
  });
  files.set(declared, pointAtJs(outputText));
  for (const { fileName } of ts.preProcessFile(outputText).importedFiles) {
    if (/^\..*\.ts$/.test(fileName)) declare(posix.join(path, "..", fileName), files);
  }
  return files;
}
