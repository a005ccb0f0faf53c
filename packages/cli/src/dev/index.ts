import type { IncomingMessage, Server, ServerResponse } from "node:http";
import { listenLocally, loadEnvFiles } from "@millrace/app";
import { describeFailure, exit, readArguments } from "../command.js";
import { enterRoot, resolveTool } from "../project.js";
import { ADDRESS_OPTIONS, applyAddress } from "../start/address.js";
import { type AssetServer, isForVite, startVite } from "../vite/dev-server.js";
import { AppProcess } from "./app-process.js";
import { Changes } from "./changes.js";
import { type Footer, forward, sendFailure } from "./proxy.js";
import { Reloading } from "./reloading.js";

const USAGE = `Usage: millrace dev [--port N] [--host ADDRESS]

  -p, --port N      Default: PORT, or 3000
  --host ADDRESS    Default: HOST, or 127.0.0.1`;

const SCAN_INTERVAL_MS = 300;

/** This process holds the port and the app runs behind it, so a request during a restart waits and is never refused. */
export async function run(args: string[]): Promise<void> {
  const { values } = readArguments(args, USAGE, ADDRESS_OPTIONS);
  const root = enterRoot();
  resolveTool(root, "tsx");
  process.env.NODE_ENV ||= "development";
  // Each run of the app reads the .env files afresh, so it must not inherit their values.
  const env = { ...process.env };
  loadEnvFiles(root);
  applyAddress(values);

  const changes = new Changes(root);
  const reloading = new Reloading();
  let current: AppProcess | undefined;
  let vite: Promise<AssetServer> | undefined;
  const restart = (): void => {
    current?.retire();
    current = new AppProcess(root, env);
  };
  const catchUp = (): void => {
    const change = changes.take();
    if (change === "code") {
      console.log("Restarting, because the code changed");
      restart();
    }
    if (change) reloading.reload();
  };
  /** Starts Vite, unless it is running. Gives the reason if it cannot. */
  const useVite = async ({ socket }: IncomingMessage): Promise<string | undefined> => {
    if (!vite) changes.leaveAssetsToVite();
    vite ??= startVite(root, (socket as unknown as { server: Server }).server);
    try {
      return void (await vite);
    } catch (thrown) {
      vite = undefined;
      return describeFailure(thrown);
    }
  };
  const serve = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    if (reloading.answer(request, response)) return;
    if (vite && isForVite(request)) return (await vite)(request, response);
    catchUp();
    if (current === undefined || current.hasCrashed) restart();
    const { version } = reloading;
    const footer: Footer = (policy) => reloading.tagFor(version, policy);
    const release = current!.use();
    try {
      const report = await current!.ready;
      const failure = "failure" in report ? report.failure : report.usesVite ? await useVite(request) : undefined;
      if (failure !== undefined) sendFailure(request, response, failure, footer);
      else if (vite && isForVite(request)) (await vite)(request, response);
      else if ("url" in report) await forward(request, response, report.url, footer);
    } finally {
      release();
    }
  };

  const url = await listenLocally((request, response) => void serve(request, response).catch(() => response.destroy()));
  env.MILLRACE_DEV_URL = url;
  restart();
  setInterval(catchUp, SCAN_INTERVAL_MS);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => exit(0));
  console.log(`Listening on ${url}`);
}
