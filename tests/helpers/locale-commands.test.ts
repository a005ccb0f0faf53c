import { expect, it, onTestFinished } from "vitest";
import { newProject } from "../support/project.js";

it.each(["check", "build"])("millrace %s names a broken locale file", async (command) => {
  const project = newProject();
  onTestFinished(project.remove);
  project.write({ "config/locales/sv.yml": "sv:\n  date:\n    month_names: januari\n" });
  expect(await project.millrace(command)).toEqual({
    code: 1,
    output: expect.stringMatching(/sv\.yml:3: sv\.date\.month_names/),
  });
});
