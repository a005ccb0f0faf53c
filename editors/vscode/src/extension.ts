import * as vscode from "vscode";
import { endsInTag, toggled } from "./comments.js";

const TYPESCRIPT = "TypeScriptTeam.native-preview";

interface TypeScriptApi {
  registerContentMappers?(contributor: string, mappers: { extensions: string[] }[]): vscode.Disposable;
}

/** A selection that ends at the start of a line leaves that line out. */
function linesOf({ start, end }: vscode.Selection): number[] {
  const last = end.line > start.line && end.character === 0 ? end.line - 1 : end.line;
  return Array.from({ length: last - start.line + 1 }, (_, index) => start.line + index);
}

async function toggleComment(): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (!editor) return;
  const { document, selection, selections } = editor;
  if (endsInTag(document.getText(new vscode.Range(0, 0, selection.start.line, 0))))
    return vscode.commands.executeCommand("editor.action.commentLine");
  const lines = [...new Set(selections.flatMap(linesOf))].map((line) => document.lineAt(line));
  const texts = toggled(lines.map(({ text }) => text));
  await editor.edit((edit) => {
    for (const [index, { range }] of lines.entries()) edit.replace(range, texts[index]!);
  });
}

/** TypeScript's extension looks at no other kind of file until it is asked to. The app's tsconfig.json names the mapper. */
async function introduceTemplates({ extension, subscriptions }: vscode.ExtensionContext): Promise<void> {
  const api = await vscode.extensions.getExtension<TypeScriptApi | undefined>(TYPESCRIPT)?.activate();
  if (api?.registerContentMappers)
    subscriptions.push(api.registerContentMappers(extension.id, [{ extensions: [".ets"] }]));
  else
    vscode.window.showInformationMessage(
      `Completion and errors in templates need the TypeScript 7 extension (${TYPESCRIPT}). Install or update it, and reload the window.`,
    );
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(vscode.commands.registerCommand("millrace.toggleComment", toggleComment));
  // A mapper runs the app's code.
  if (vscode.workspace.isTrusted) await introduceTemplates(context);
  else context.subscriptions.push(vscode.workspace.onDidGrantWorkspaceTrust(() => introduceTemplates(context)));
}
