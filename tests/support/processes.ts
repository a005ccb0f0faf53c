import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
export const MILLRACE = `${REPOSITORY}bin/millrace.js`;

/** What a user's shell would have: nothing of the test runner's, or of the npm script that started it. */
function shellEnv(added: object = {}) {
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^(NODE_ENV|VITEST.*|npm_(?!config_(registry|cache|userconfig)).*|INIT_CWD|PORT|HOST)$/.test(name),
  );
  return { ...Object.fromEntries(kept), NO_COLOR: "1", ...added };
}

/** Starts a command in a process group of its own. */
export function launch([command, ...args]: string[], cwd: string, env?: object) {
  const child = spawn(command!, args, { cwd, env: shellEnv(env), stdio: ["ignore", "pipe", "pipe"], detached: true });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
      child.emit("output");
    });
  }
  const ended = once(child, "close").then(([code]) => ({ code, output }));
  return {
    child,
    ended,
    output: () => output,
    async until(pattern: RegExp) {
      while (!pattern.test(output)) {
        const isOver = await Promise.race([once(child, "output").then(() => false), ended]);
        if (isOver && !pattern.test(output)) throw new Error(`${command} ended before printing ${pattern}:\n${output}`);
      }
      return pattern.exec(output)!;
    },
    /** Signals the whole group, and waits for it to end. */
    stop(signal: NodeJS.Signals = "SIGTERM") {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, signal);
      return ended;
    },
  };
}

export const attempt = (command: string[], cwd: string, env?: object) => launch(command, cwd, env).ended;

/** Gives the output of a command that must succeed. */
export async function run(command: string[], cwd: string, env?: object) {
  const { code, output } = await attempt(command, cwd, env);
  if (code !== 0) throw new Error(`${command.join(" ")} ended with ${code}:\n${output}`);
  return output;
}

export async function launchServer(command: string[], cwd: string, env?: object) {
  const server = launch(command, cwd, { PORT: "0", HOST: "127.0.0.1", ...env });
  return { ...server, url: (await server.until(/Listening on (\S+)\s/))[1]! };
}
