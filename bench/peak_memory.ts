/** The command line, which then prints the most memory that its process held, in bytes. */
import process from "node:process";

addEventListener("unload", () => console.log(1024 * process.resourceUsage().maxRSS));
await import("../cli/main.ts");
