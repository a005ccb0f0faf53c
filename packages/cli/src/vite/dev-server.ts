import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { join } from "node:path";
import { VITE_BASE, viteEntriesIn } from "@millrace/app";
import { assetsFolderOf, loadVite, sharedConfig } from "./config.js";

export type AssetServer = (request: IncomingMessage, response: ServerResponse) => void;

const ENTRY = new RegExp(`^${VITE_BASE}entries/([^/?]+)`);

export const isForVite = ({ url = "" }: IncomingMessage): boolean => url.split("?")[0]!.includes(VITE_BASE);

/** Runs Vite on the port that `millrace dev` holds, so that it outlives the app's restarts. */
export async function startVite(root: string, server: Server): Promise<AssetServer> {
  const { entries, ...config } = sharedConfig(root);
  const folder = assetsFolderOf(root);
  const vite = await (await loadVite(root)).createServer({
    ...config,
    base: VITE_BASE,
    build: { assetsInlineLimit: 0 },
    optimizeDeps: { entries: [...entries.values()].filter((file) => !file.endsWith(".css")) },
    server: {
      middlewareMode: true,
      hmr: { server },
      // By default Vite serves the whole project, with its database and its server code.
      fs: { allow: [folder, join(root, "node_modules")] },
      watch: { ignored: ["dist", "tmp", "storage", ".millrace", "public"].map((name) => join(root, name, "**")) },
    },
  });

  return (request, response) => {
    // Helpers put the app's prefix, if it has one, before the base.
    request.url = request.url!.slice(request.url!.indexOf(VITE_BASE));
    const name = ENTRY.exec(request.url)?.[1];
    if (name === undefined) return vite.middlewares(request, response, () => response.writeHead(404).end());
    const file = [...viteEntriesIn(folder)].find(([each]) => encodeURIComponent(each) === name)?.[1];
    const imports = file ? ["@vite/client", `app/assets/${encodeURIComponent(file)}`] : [];
    // A stylesheet with no file stands for what its script imports, which Vite adds to the page itself.
    response
      .writeHead(200, {
        "content-type": name.endsWith(".css") ? "text/css" : "text/javascript",
        "cache-control": "no-store",
      })
      .end(imports.map((path) => `import ${JSON.stringify(VITE_BASE + path)};\n`).join(""));
  };
}
