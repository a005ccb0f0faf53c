// Reads one view case a line from standard input, and prints one answer a line.
import { text } from "node:stream/consumers";
import { answerViewCase } from "./view-cases.js";

// Not readline, which also breaks lines at U+2028.
for (const line of (await text(process.stdin)).split("\n")) {
  if (line.trim() !== "") console.log(JSON.stringify(await answerViewCase(JSON.parse(line))));
}
