import { type Files, templateFiles } from "../templates.js";

/** How browser code is served: by import maps, by Vite, or by Vite with Tailwind. */
export type Bundler = "none" | "vite" | "tailwind";

const TOOLS = {
  vite: { vite: "^8.4.4" },
  tailwind: { "@tailwindcss/vite": "^4.3.5", tailwindcss: "^4.3.5", vite: "^8.4.4" },
};

const STYLESHEET = "app/assets/application.css";

/** The plain styles go in a layer below Tailwind's utilities, so that a class always wins. */
const withTailwind = (css: string): string => `@import "tailwindcss" source(none);
@source "../views";
@source "../helpers";
@source "./";

@layer base {
  /* Tailwind takes the browser's own look from these. */
  h1, h2, h3, p, ul, ol, dl, a {
    font-size: revert;
    font-weight: revert;
    margin: revert;
    text-decoration: revert;
  }

${css.replace(/^(?=.)/gm, "  ")}}
`;

function editJson(files: Files, path: string, edit: (json: Record<string, object>) => object): void {
  const json = JSON.parse(files.get(path)!);
  files.set(path, `${JSON.stringify({ ...json, ...edit(json) }, null, 2)}\n`);
}

/** Turns a new app's files from import maps to Vite. */
export function addBundler(files: Files, bundler: Bundler): void {
  if (bundler === "none") return;
  files.delete("app/assets/application.js");
  for (const layer of new Set(["vite", bundler]))
    for (const [path, text] of templateFiles(layer)) files.set(path, text);
  if (bundler === "tailwind") files.set(STYLESHEET, withTailwind(files.get(STYLESHEET)!));
  files.set("config/app.ts", files.get("config/app.ts")!.replace(/assets: \{.*\}/, "assets: { vite: true }"));
  editJson(files, "tsconfig.json", () => ({ exclude: ["app/assets"] }));
  editJson(files, "package.json", ({ devDependencies }) => ({
    devDependencies: Object.fromEntries(
      Object.entries({ ...devDependencies, ...TOOLS[bundler] }).sort(([a], [b]) => a.localeCompare(b, "en")),
    ),
  }));
}
