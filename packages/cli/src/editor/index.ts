// The content mapper: TypeScript starts this, and asks it for each template as TypeScript.
import { dirname, resolve } from "node:path";
import { transformResultOf } from "./protocol.js";
import { serve } from "./rpc.js";
import { reportTo, SURVEY_FLAG } from "./surveyor.js";
import { Workspace } from "./workspace.js";

interface Project {
  readonly projectHandle: string;
}

const UNKNOWN_OPTION = 2;

export async function run([flag, file]: string[]): Promise<void> {
  if (flag === SURVEY_FLAG) return reportTo(file!);
  // TypeScript closes a project and opens it again after each change, and what is known of the app outlasts that.
  const byRoot = new Map<string, Workspace>();
  const byHandle = new Map<string, Workspace>();
  await serve(process.stdin, process.stdout, {
    initialize: () => ({ positionEncoding: "utf-16", diagnosticSource: "millrace" }),
    openProject({ projectHandle, configFileName, options }: Project & { configFileName: string; options?: object }) {
      const root = dirname(resolve(configFileName));
      const workspace = byRoot.get(root) ?? new Workspace(root);
      byRoot.set(root, workspace);
      byHandle.set(projectHandle, workspace);
      const watchedFiles = workspace.open();
      const optionDiagnostics = Object.keys(options ?? {}).map((name) => ({
        path: [name],
        code: UNKNOWN_OPTION,
        messageText: `Millrace's content mapper has no option "${name}". Remove it.`,
      }));
      return { configIdentity: workspace.identity, watchedFiles, optionDiagnostics };
    },
    closeProject: ({ projectHandle }: Project) => void byHandle.delete(projectHandle),
    transform: ({ projectHandle, fileName, content }: Project & { fileName: string; content: string }) =>
      transformResultOf(byHandle.get(projectHandle)!.translate(fileName, content)),
  });
}
