import { resolve } from "node:path";
import { VITE_CHUNKS } from "@millrace/app";
import { toError } from "@millrace/support";
import type { Rolldown } from "vite";
import { CommandError } from "../command.js";
import { loadVite, sharedConfig } from "./config.js";

type Output = Rolldown.RolldownOutput["output"][number];

export interface Bundle {
  /** Fingerprinted files, by their path below `public/assets`. */
  readonly files: Map<string, Buffer>;
  /** From a script entry's name to its file. */
  readonly scripts: Map<string, string>;
  /** From a stylesheet's name to its parts: what the script of that name imports, and then its own entry. */
  readonly styles: Map<string, Buffer[]>;
}

/** The stylesheets that a chunk needs before it runs, those of its imports first. */
function stylesOf(fileName: string, outputs: ReadonlyMap<string, Output>, seen = new Set<string>()): string[] {
  const chunk = outputs.get(fileName);
  if (chunk?.type !== "chunk" || seen.has(fileName)) return [];
  seen.add(fileName);
  return [
    ...chunk.imports.flatMap((each) => stylesOf(each, outputs, seen)),
    ...(chunk.viteMetadata?.importedCss ?? []),
  ];
}

/** Builds the entries. Every URL in the result is relative, so it works below a prefix and on an asset host. */
export async function bundle(root: string): Promise<Bundle> {
  const { entries, ...config } = sharedConfig(root);
  const result: Bundle = { files: new Map(), scripts: new Map(), styles: new Map() };
  if (entries.size === 0) return result;
  const { build } = await loadVite(root);
  // The app was loaded as in development, and Vite takes its mode from here.
  process.env.NODE_ENV = "production";
  const fileNames = `${VITE_CHUNKS}[name]-[hash]`;
  const built = await build({
    ...config,
    base: "./",
    build: {
      write: false,
      // A policy would refuse data: URLs, and links that Vite adds without the nonce.
      assetsInlineLimit: 0,
      modulePreload: false,
      rolldownOptions: {
        input: [...entries.values()],
        output: {
          entryFileNames: `${fileNames}.js`,
          chunkFileNames: `${fileNames}.js`,
          assetFileNames: `${fileNames}[extname]`,
        },
      },
    },
  }).catch((thrown: unknown) =>
    Promise.reject(new CommandError(`Vite could not build app/assets. ${toError(thrown).message}`)),
  );

  const outputs = new Map(
    ([built].flat() as Rolldown.RolldownOutput[]).flatMap(({ output }) => output.map((each) => [each.fileName, each])),
  );
  for (const [file, each] of outputs)
    result.files.set(file, Buffer.from(each.type === "chunk" ? each.code : each.source));
  const addStyles = (name: string, files: readonly string[]): void =>
    void result.styles.set(name, [...(result.styles.get(name) ?? []), ...files.map((file) => result.files.get(file)!)]);
  const isFrom = (path: string | null, source: string): boolean =>
    path !== null && resolve(root, path) === resolve(source);
  for (const [name, source] of [...entries].filter(([each]) => each.endsWith(".js"))) {
    const { fileName } = [...outputs.values()].find(
      (each) => each.type === "chunk" && each.isEntry && isFrom(each.facadeModuleId, source),
    )!;
    result.scripts.set(name, fileName);
    addStyles(name.replace(/js$/, "css"), stylesOf(fileName, outputs));
  }
  for (const [name, source] of [...entries].filter(([each]) => each.endsWith(".css"))) {
    const own = [...outputs.values()].filter(
      (each) => each.type === "asset" && each.originalFileNames.some((path) => isFrom(path, source)),
    );
    addStyles(
      name,
      own.map(({ fileName }) => fileName).filter((file) => file.endsWith(".css")),
    );
  }
  return result;
}
