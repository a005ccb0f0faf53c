// Writes each package's JavaScript as a few files. Node loads those several times faster than hundreds of modules.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { build } from "rolldown";

const ENTRIES = ["index", "public", "analysis", "redis", "testing", "opentelemetry", "view", "dev/worker"];

for (const folder of [".", ...readdirSync("packages").map((name) => join("packages", name))]) {
  const dir = join(folder, "dist");
  const sources = ENTRIES.map((entry) => [entry.split("/").at(-1), `./${join(folder, "src", entry)}.ts`]);
  const { output } = await build({
    input: Object.fromEntries(sources.filter(([, file]) => existsSync(file))),
    external: (id) => !id.startsWith(".") && !isAbsolute(id),
    platform: "node",
    tsconfig: "tsconfig.base.json",
    output: { dir, format: "esm", chunkFileNames: "[name]-[hash].js" },
  });
  const written = new Set(output.map(({ fileName }) => join(fileName)));
  for (const name of readdirSync(dir, { recursive: true })) {
    if (name.endsWith(".js") && !written.has(name)) rmSync(join(dir, name));
  }
}
