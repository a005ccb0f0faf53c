// Drives `tsc --lsp --stdio` as an editor does. The benchmark uses it too.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
const TSC = join(REPOSITORY, "node_modules/typescript/bin/tsc");
const [CREATED, CHANGED, DELETED] = [1, 2, 3];

export function positionIn(text: string, offset: number) {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length - 1, character: lines.at(-1)!.length };
}

function versionsIn(root: string) {
  const files = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return new Map(
    files.map(({ parentPath, name }) => join(parentPath, name)).map((path) => [path, statSync(path).mtimeMs]),
  );
}

function connect(root: string) {
  const server = spawn(process.execPath, [TSC, "--lsp", "--stdio"], { cwd: root, stdio: ["pipe", "pipe", "ignore"] });
  const waiting = new Map<number, (message: any) => void>();
  const send = (message: object) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  let unread = Buffer.alloc(0);
  server.stdout.on("data", (chunk) => {
    unread = Buffer.concat([unread, chunk]);
    for (;;) {
      const [head, length] = /^Content-Length: (\d+)\r\n\r\n/.exec(unread.toString("latin1", 0, 40)) ?? [];
      const end = head ? head.length + Number(length) : Number.POSITIVE_INFINITY;
      if (unread.length < end) return;
      const message = JSON.parse(unread.toString("utf8", head!.length, end));
      unread = unread.subarray(end);
      if (!message.method) waiting.get(message.id)!(message);
      else if ("id" in message && server.stdin.writable) send({ id: message.id, result: null });
    }
  });
  return {
    notify: (method: string, params?: object) => send({ method, params }),
    async request(method: string, params?: object) {
      const id = waiting.size + 1;
      const { result, error } = await new Promise<any>((resolve) => {
        waiting.set(id, resolve);
        send({ id, method, params });
      });
      if (error) throw new Error(`${method}: ${error.message}`);
      return result;
    },
    end: () => Promise.all([once(server, "exit"), server.stdin.end()]),
  };
}

/** TypeScript runs a mapper only from inside the workspace, and an app in a test has the repository as its Millrace. */
export async function startEditor(root: string, workspace = REPOSITORY) {
  const { notify, request, end } = connect(root);
  const uriOf = (file: string) => pathToFileURL(join(root, file)).href;
  const fileOf = (uri: string) => relative(root, fileURLToPath(uri));
  const placeOf = (uri: string, { start }: any) => `${fileOf(uri)}:${start.line + 1}:${start.character + 1}`;
  const open = new Set<string>();
  let version = 0;
  let onDisk = versionsIn(root);
  await request("initialize", {
    processId: process.pid,
    rootUri: pathToFileURL(workspace).href,
    initializationOptions: { runExternalCode: true },
    capabilities: { workspace: { didChangeWatchedFiles: { dynamicRegistration: true } } },
  });
  notify("initialized", {});

  return {
    /** Puts text in a file's buffer, without saving it. The cursor is at ‸. */
    type(file: string, marked: string) {
      const [uri, text] = [uriOf(file), marked.replace("‸", "")];
      const languageId = file.endsWith(".ts") ? "typescript" : "ets";
      version++;
      if (open.has(uri))
        notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
      else notify("textDocument/didOpen", { textDocument: { uri, languageId, version, text } });
      open.add(uri);
      const ask = (name: string, more = {}) =>
        request(`textDocument/${name}`, {
          textDocument: { uri },
          position: positionIn(text, Math.max(0, marked.indexOf("‸"))),
          ...more,
        });
      const places = (found: any[] | null) => (found ?? []).map(({ uri, range }) => placeOf(uri, range)).sort();
      return {
        ask,
        /** In the form in which `millrace check` prints them. */
        errors: async (): Promise<string[]> =>
          (await ask("diagnostic")).items
            .filter(({ severity }: any) => severity === 1)
            .map(({ range, message }: any) => `${placeOf(uri, range)} - ${message}`),
        completions: async (): Promise<string[]> =>
          ((await ask("completion"))?.items ?? []).map(({ label }: any) => label.replace(/\?$/, "")),
        hover: async (): Promise<string> => (await ask("hover"))?.contents.value ?? "",
        definitions: async () => places(await ask("definition")),
        references: async () => places(await ask("references", { context: { includeDeclaration: true } })),
        rename: async (newName: string): Promise<Record<string, any[]>> =>
          Object.fromEntries(
            Object.entries<any[]>((await ask("rename", { newName })).changes).map(([uri, edits]) => [
              fileOf(uri),
              edits,
            ]),
          ),
      };
    },
    close(file: string) {
      if (open.delete(uriOf(file))) notify("textDocument/didClose", { textDocument: { uri: uriOf(file) } });
    },
    /** Reports what has changed on disk since the last time, as an editor's watcher would. */
    watch() {
      const [before, now] = [onDisk, versionsIn(root)];
      onDisk = now;
      const changes = [...new Set([...before.keys(), ...now.keys()])]
        .filter((path) => before.get(path) !== now.get(path))
        .map((path) => ({
          uri: pathToFileURL(path).href,
          type: !now.has(path) ? DELETED : before.has(path) ? CHANGED : CREATED,
        }));
      if (changes.length > 0) notify("workspace/didChangeWatchedFiles", { changes });
    },
    async stop() {
      await request("shutdown");
      notify("exit");
      await end();
    },
  };
}
