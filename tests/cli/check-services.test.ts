import { afterAll, expect, it } from "vitest";
import { newProject } from "../support/project.js";

const project = newProject();
afterAll(() => project.remove());

it("knows mailers, their layouts, and the helpers of services", async () => {
  project.write({
    "config/services.ts": `import { createLive } from "millrace/live";
import { createMail } from "millrace/mail";
export const [mail, live] = [createMail(), createLive()];`,
    "config/app.ts": `import { createApp } from "millrace";
import { routes } from "./routes.js";
import { live, mail } from "./services.js";
export default createApp({ routes, services: [mail, live] });`,
    "app/helpers/mail-helper.ts":
      "export const shout = (text: string) => text.toUpperCase();\nexport const l = (size: number | null) => size;",
    "app/mailers/application-mailer.ts": `import { mail } from "../../config/services.js";
export class ApplicationMailer extends mail.Mailer { brand = "Shop" }`,
    "app/mailers/user-mailer.ts": `import * as helper from "../helpers/mail-helper.js";
import { ApplicationMailer } from "./application-mailer.js";
export class UserMailer extends ApplicationMailer { static { this.helper(helper); this.layout("letter") } name = "" }`,
    "app/views/user_mailer/sound.html.ets": `<%= shout(this.name) %><%= l(null) %><%= rootUrl() %><%= attachments.get("a")?.url %>`,
    "app/views/user_mailer/wrong.html.ets":
      "<%= this.nmae %>\n<%= shout(1) %>\n<%= controllerName.trim() %><%# locals: {} %>",
    "app/views/layouts/mailer.text.ets": "<%= this.brand.nope %><%= yield %>",
    "app/views/layouts/letter.html.ets": "<%= this.brand.nope %><%= yield %>",
    "app/views/home/live.html.ets": `<%= turboStreamFrom("a") %>\n<%= turboStreamFrom("a").nope %>`,
  });
  const { output } = await project.millrace("check");
  expect(output.match(/^\S+ - \S+ \S+/gm)).toEqual([
    "app/views/home/live.html.ets:2:26 - Property 'nope'",
    "app/views/layouts/letter.html.ets:1:16 - Property 'nope'",
    "app/views/layouts/mailer.text.ets:1:16 - Property 'nope'",
    "app/views/user_mailer/wrong.html.ets:1:10 - Property 'nmae'",
    "app/views/user_mailer/wrong.html.ets:2:11 - Argument of",
    'app/views/user_mailer/wrong.html.ets:3:5 - "controllerName" is',
  ]);
});
