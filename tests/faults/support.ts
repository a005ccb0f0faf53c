import { onTestFinished } from "vitest";
import { launchServer, REPOSITORY } from "../support/processes.js";

export const SAME_ORIGIN = { "sec-fetch-site": "same-origin" };

/** Runs the built package, in a process of its own with a small heap. */
export async function startServer(env: Record<string, string> = {}) {
  const command = [
    process.execPath,
    "--expose-gc",
    "--max-old-space-size=256",
    "--import=tsx",
    "tests/faults/app/server.ts",
  ];
  const server = await launchServer(
    ["sh", "-c", `ulimit -f ${env.LARGEST_FILE ?? "unlimited"}; exec "$@"`, "sh", ...command],
    REPOSITORY,
    { TSX_DISABLE_CACHE: "1", ...env },
  );
  onTestFinished(async () => void (await server.stop("SIGKILL")));
  return { ...server, errors: () => server.output().split("\n").slice(1, -1) };
}

export const inParallel = <T>(count: number, work: (index: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_, index) => work(index)));
