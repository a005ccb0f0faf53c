// Writes each package's JavaScript as a few files. Node loads those several times faster than hundreds of modules.
import { existsSync, readdirSync, rmSync } from "node:fs";
import { basename, isAbsolute, join } from "node:path";
import { build } from "rolldown";

const BROWSER = join("packages", "client");
const ROOT_ENTRIES = readdirSync("src").map((file) => basename(file, ".ts"));
const PACKAGE_ENTRIES = ["index", "public", "analysis", "redis", "testing", "opentelemetry", "dev/worker"];

/** V8 keeps a module's source in memory, and at two bytes a character if it has even one beyond Latin-1. */
const asciiOnly = {
  name: "ascii-only",
  generateBundle(_options, chunks) {
    const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    for (const chunk of Object.values(chunks)) chunk.code = chunk.code.replace(/[\u0080-\uffff]/g, escaped);
  },
};

// Each browser module stands alone, since an import map knows nothing of shared chunks.
for (const name of ["index", "live"]) {
  await build({
    input: `./${BROWSER}/src/${name}.ts`,
    external: ["./live.js"],
    makeAbsoluteExternalsRelative: false,
    tsconfig: "tsconfig.base.json",
    output: { file: `${BROWSER}/dist/${name}.js`, minify: true, comments: false },
  });
}

const packages = readdirSync("packages").map((name) => join("packages", name));
for (const folder of [".", ...packages.filter((each) => each !== BROWSER)]) {
  const dir = join(folder, "dist");
  const entries = folder === "." ? ROOT_ENTRIES : PACKAGE_ENTRIES;
  const sources = entries.map((entry) => [entry.split("/").at(-1), `./${join(folder, "src", entry)}.ts`]);
  const { output } = await build({
    input: Object.fromEntries(sources.filter(([, file]) => existsSync(file))),
    external: (id) => !id.startsWith(".") && !isAbsolute(id),
    platform: "node",
    tsconfig: "tsconfig.base.json",
    plugins: [asciiOnly],
    // Editors read the doc comments in the declarations.
    output: { dir, format: "esm", chunkFileNames: "[name]-[hash].js", comments: { jsdoc: false } },
  });
  const written = new Set(output.map(({ fileName }) => join(fileName)));
  for (const name of readdirSync(dir, { recursive: true })) {
    if (name.endsWith(".js") && !written.has(name)) rmSync(join(dir, name));
  }
}
