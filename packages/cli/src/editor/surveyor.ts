// The app is loaded in a process of its own, since it may print, hang or exit, and a module is only ever loaded once.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { allNodes, isFunction, parseModule, type SourceFile } from "@millrace/view/analysis";
import type { Node } from "oxc-parser";
import { describeFailure, exit } from "../command.js";
import { enterRoot, inspectApp } from "../project.js";
import { writeRouteTypes } from "../route-types.js";
import type { Survey } from "../survey/facts.js";
import { OWNER_FOLDERS, surveyApp } from "../survey/index.js";
import { codeIn } from "../survey/modules.js";
import { FileMemory } from "../translation/file-memory.js";

export const SURVEY_FLAG = "--survey";

const LONGEST_SURVEY_SECONDS = 30;

interface Report {
  readonly survey?: Survey;
  readonly failure?: string;
}

/** Surveys the app in the working directory, and writes the report to a file. */
export async function reportTo(file: string): Promise<void> {
  const take = async (): Promise<Report> => {
    const parts = await inspectApp(enterRoot());
    writeRouteTypes(parts.root, parts.environment.routes);
    return { survey: await surveyApp(parts) };
  };
  writeFileSync(file, JSON.stringify(await take().catch((thrown: unknown) => ({ failure: describeFailure(thrown) }))));
  await exit(0);
}

function reportOn(root: string): Report {
  const folder = mkdtempSync(join(tmpdir(), "millrace-"));
  const file = join(folder, "survey.json");
  try {
    const { error, stderr } = spawnSync(process.execPath, [process.argv[1]!, SURVEY_FLAG, file], {
      cwd: root,
      stdio: ["ignore", "ignore", "pipe"],
      encoding: "utf8",
      timeout: LONGEST_SURVEY_SECONDS * 1000,
      killSignal: "SIGKILL",
    });
    if (existsSync(file)) return JSON.parse(readFileSync(file, "utf8"));
    return {
      failure: error ? `It took over ${LONGEST_SURVEY_SECONDS} seconds.` : stderr.trim() || "It ended its process.",
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The code that runs when a module is loaded, as far as is plain: all but its methods' and helpers' bodies. */
function outlineOf(path: string): string {
  const source = readFileSync(path, "utf8");
  const isHelper = path.includes(`${sep}helpers${sep}`);
  const runsLater = (node: Node): boolean =>
    isFunction(node) && (isHelper || (node.parent?.type === "MethodDefinition" && !node.parent.static));
  let [outline, copied] = ["", 0];
  for (const { start, end } of allNodes(parseModule(source).program).filter(runsLater)) {
    outline += source.slice(copied, start);
    copied = Math.max(copied, end);
  }
  return outline + source.slice(copied);
}

/** Keeps an app's survey up to date. Taking one holds the editor up, so it is done only when it may differ. */
export class Surveyor {
  /** The last one that succeeded. */
  survey: Survey | undefined;
  /** Why the latest did not. */
  failure: string | undefined;
  /** The code whose change may call for another. */
  files: readonly SourceFile[] = [];
  readonly #root: string;
  readonly #outlines = new FileMemory(outlineOf, "");
  #fingerprint: string | undefined;

  constructor(root: string) {
    this.#root = root;
  }

  refresh(): void {
    const before = this.#look();
    if (before === this.#fingerprint) return;
    const hadFailed = this.failure !== undefined;
    const { survey, failure } = reportOn(this.#root);
    this.survey = survey ?? this.survey;
    this.failure = failure;
    this.#fingerprint = hadFailed === (failure !== undefined) ? before : this.#look();
  }

  #look(): string {
    // The fault in an app that does not load may be anywhere.
    const hasFailed = this.failure !== undefined;
    this.files = codeIn(this.#root, "config", ...(hasFailed ? ["app", "db", "lib"] : ["app/models", ...OWNER_FOLDERS]));
    return JSON.stringify(this.files.map((file) => [file.path, hasFailed ? file.version : this.#outlines.of(file)]));
  }
}
