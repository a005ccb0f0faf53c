import { MailerBase } from "@millrace/mail";
import { camelize, humanize, underscore } from "@millrace/model";
import { CommandError } from "../command.js";
import { kebab, pascal, segmentsOf } from "./names.js";
import type { Plan } from "./plan.js";
import { APPLICATION_MAILER, addMail } from "./services.js";
import { appImportLine, importLine } from "./source.js";

const EXAMPLE = "mailer User welcome";
const FIELDS = ["params", "actionName", "locale", "timeZone", "attachments", "then"];

function actionName(word: string): string {
  const name = camelize(underscore(word.replaceAll("-", "_")));
  if (/^[a-z][a-zA-Z\d]*$/.test(name) && !(name in MailerBase.prototype) && !FIELDS.includes(name)) return name;
  throw new CommandError(`"${word}" cannot be a mail: it is not a plain word, or every mailer has it already.`);
}

export function planMailer(plan: Plan, [name, ...words]: readonly string[]): void {
  const path = segmentsOf(name?.replace(/(?<=\w)[_-]?Mailer$/i, ""), EXAMPLE).join("/");
  if (path === "application") throw new CommandError(`"${name}" is taken. Choose another name.`);
  const actions = [...new Set(words.map(actionName))];
  if (actions.length === 0) throw new CommandError(`Name a mail, as in: millrace generate ${EXAMPLE}`);
  const mailer = `${pascal(path)}Mailer`;
  const file = `app/mailers/${kebab(path)}-mailer.ts`;
  const preview = `app/mailers/previews/${kebab(path)}-mailer-preview.ts`;
  const test = `tests/mailers/${kebab(path)}-mailer.test.ts`;
  const each = (write: (action: string) => string): string => actions.map(write).join("\n");
  addMail(plan);

  const methods = each(
    (action) => `  ${action}(to: string): void {\n    this.mail({ to, subject: "${humanize(action)}" });\n  }\n`,
  );
  plan.add(
    file,
    `${importLine(file, "{ ApplicationMailer }", APPLICATION_MAILER)}\nexport class ${mailer} extends ApplicationMailer {\n${methods}}\n`,
  );
  for (const action of actions) {
    const view = `app/views/${underscore(mailer)}/${action}`;
    plan.add(`${view}.html.ets`, `<h1>${humanize(action)}</h1>\n<p>Edit <code>${view}.html.ets</code>.</p>\n`);
    plan.add(`${view}.text.ets`, `${humanize(action)}\n\nEdit ${view}.text.ets.\n`);
  }
  const call = (action: string): string => `${mailer}.with().${action}("ann@example.com")`;
  const previews = each((action) => `  ${action}() {\n    return ${call(action)};\n  }\n`);
  plan.add(
    preview,
    `${importLine(preview, `{ ${mailer} }`, file)}\n/** Shown in development, at /millrace/mail. */\nexport class ${mailer}Preview {\n${previews}}\n`,
  );
  const tests = each(
    (action) => `test("${humanize(action).toLowerCase()}", async () => {
  const message = await ${call(action)}.message();

  expect(message).toMatchObject({ to: ["ann@example.com"], subject: "${humanize(action)}" });
});
`,
  );
  const app = appImportLine(test);
  plan.add(test, `import { expect, test } from "vitest";\n${importLine(test, `{ ${mailer} }`, file)}${app}\n${tests}`);
}
