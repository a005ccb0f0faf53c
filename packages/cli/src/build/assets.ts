import { hash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { type AppParts, ASSET_MANIFEST, type AssetManifest, VITE_CHUNKS } from "@millrace/app";
import { CommandError } from "../command.js";
import { writeIfChanged } from "../project.js";
import type { Bundle } from "../vite/bundle.js";

const COMPRESSIBLE = /\.(?:css|m?js|json|map|svg|txt|xml|html|wasm|ttf|otf|ico)$/i;
const SMALLEST_COMPRESSED = 256;
const LARGEST_AT_BEST_QUALITY = 2_000_000;
const CSS_REFERENCE = /(url\(\s*["']?|@import\s+["'])([^"'()?#\s]+)/g;

function writeWithTwins(file: string, content: Buffer): void {
  if (COMPRESSIBLE.test(file) && content.length >= SMALLEST_COMPRESSED && !existsSync(file)) {
    const params = { [constants.BROTLI_PARAM_QUALITY]: content.length > LARGEST_AT_BEST_QUALITY ? 7 : 11 };
    writeIfChanged(`${file}.gz`, gzipSync(content, { level: 9 }));
    writeIfChanged(`${file}.br`, brotliCompressSync(content, { params }));
  }
  writeIfChanged(file, content);
}

const fingerprinted = (name: string, content: Buffer): string =>
  name.replace(/(?:\.[^./]+)?$/, `-${hash("sha256", content, "hex").slice(0, 10)}$&`);

/** Copies each asset to `public/assets` under a name that holds its digest. Earlier builds' files stay, for open pages. */
export function buildAssets({ assets, root }: AppParts, bundle: Bundle | undefined): number {
  const sources = assets.sources();
  const built = new Map<string, string>();

  function write(file: string, content: Buffer): string {
    writeWithTwins(join(root, "public", "assets", file), content);
    return file;
  }

  /** A stylesheet names what it uses by its built name, so it changes whenever one of those does. */
  function linked(name: string, css: Buffer, importers: readonly string[]): Buffer {
    // Latin-1 keeps every byte, whatever the file's encoding.
    const text = css.toString("latin1").replace(CSS_REFERENCE, (whole, opening: string, url: string) => {
      const path = Buffer.from(
        url.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))),
        "latin1",
      ).toString();
      const target = path.startsWith("/assets/")
        ? path.slice("/assets/".length)
        : posix.join(posix.dirname(name), path);
      if (!sources.has(target) || /^(?:\w+:|\/(?!assets\/))/.test(path)) return whole;
      return opening + encodeURI(posix.relative(posix.dirname(name), build(target, [...importers, name])));
    });
    return Buffer.from(text, "latin1");
  }

  function build(name: string, importers: readonly string[]): string {
    if (importers.includes(name))
      throw new CommandError(`These stylesheets import one another: ${[...importers, name].join(", ")}.`);
    let file = built.get(name);
    if (file !== undefined) return file;
    const source = readFileSync(sources.get(name)!);
    const content = name.endsWith(".css") ? linked(name, source, importers) : source;
    file = write(fingerprinted(name, content), content);
    built.set(name, file);
    return file;
  }

  for (const name of sources.keys()) build(name, []);
  for (const [file, content] of bundle?.files ?? []) built.set(file, write(file, content));
  for (const [name, file] of bundle?.scripts ?? []) built.set(name, file);
  for (const [name, parts] of bundle?.styles ?? []) {
    const content = Buffer.concat(parts);
    built.set(name, write(VITE_CHUNKS + fingerprinted(name, content), content));
  }
  const manifest: AssetManifest = { version: 1, assets: Object.fromEntries(built) };
  writeIfChanged(join(root, ASSET_MANIFEST), `${JSON.stringify(manifest, null, 2)}\n`);
  return sources.size + (bundle?.files.size ?? 0);
}
