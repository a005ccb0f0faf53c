// The process that runs the app under `millrace dev`.
import { describeFailure } from "../command.js";
import { loadSource } from "../project.js";
import { writeRouteTypes } from "../route-types.js";
import { closeOnSignals } from "../start/serve.js";
import type { WorkerReport } from "../start/workers.js";

async function start(): Promise<WorkerReport> {
  const { app, parts } = await loadSource(process.cwd());
  const { url } = await app.listen({ port: 0, host: "127.0.0.1" });
  closeOnSignals(app);
  writeRouteTypes(parts.root, parts.environment.routes);
  return { url, usesVite: parts.assets.usesVite };
}

const report = await start().catch((thrown: unknown) => ({ failure: describeFailure(thrown) }));
process.send!(report, undefined, {}, () => "failure" in report && process.exit(1));
