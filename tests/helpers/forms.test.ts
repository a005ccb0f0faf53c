import { record } from "millrace";
import { describe, expect, it } from "vitest";
import { print } from "./support.js";

const valuesOf = (html: string, name: string) =>
  [...html.matchAll(new RegExp(` ${name}="([^"]*)"`, "g"))].map(([, value]) => value);

describe("a presenter with toModel", () => {
  class BoatCard {
    name = "Shown";
    toModel = () => record("Boat", { id: 4, name: "Stored", berth: "B2", errors: { berth: ["is taken"] } });
  }
  const options = { locals: { card: new BoatCard() }, templates: { "boats/_boat.html.ets": "<%= boat.name %>" } };

  it.each([
    ["domId(card)", "boat_4"],
    ["urlFor(card)", "/boats/4"],
    ["editBoatPath(card)", "/boats/4/edit"],
    ["render(card)", "Shown"],
    ["render([card, card])", "ShownShown"],
    ["turboStream.remove(card)", '<turbo-stream action="remove" target="boat_4"></turbo-stream>'],
  ])("stands for its model in %s", async (code, expected) => {
    expect(await print(code, options)).toBe(expected);
  });

  it("gives a form its model's route, names and errors, and the values that it lacks itself", async () => {
    const html = await print('formWith({ model: card }, (f) => [f.textField("name"), f.textField("berth")])', options);
    expect(valuesOf(html, "action")).toEqual(["/boats/4"]);
    expect(valuesOf(html, "name")).toEqual(["_method", "boat[name]", "boat[berth]"]);
    expect(valuesOf(html, "value")).toEqual(["patch", "Shown", "B2"]);
    expect(valuesOf(html, "class")).toEqual(["field_with_errors"]);
  });
});

describe("labels find their controls", () => {
  const LANGUAGES = '["C++", "C", "c", "C#", "🙂", "🙁"]';

  it.each([
    `collectionRadioButtons("job", "skill", ${LANGUAGES}, String, String)`,
    `collectionCheckBoxes("job", "skills", ${LANGUAGES}, String, String)`,
    `${LANGUAGES}.map((value) => [radioButton("job", "skill", value), label("job", "skill", { value })])`,
  ])("among values that differ only in case or punctuation: %s", async (code) => {
    const html = await print(code);
    expect(new Set(valuesOf(html, "id")).size).toBe(6);
    expect(valuesOf(html, "for")).toEqual(valuesOf(html, "id"));
  });

  it.each([
    '[f.label("size", { for: "feet" }), f.textField("size", { id: "feet" })]',
    '[f.label("size", { for: f.fieldId("size") }), f.textField("size")]',
    '[f.label("size", { value: "big" }), f.radioButton("size", "Big")]',
    'f.collectionRadioButtons("size", [1], String, String, (b) => [b.label({ for: "x" }), b.radioButton({ id: "x" })])',
  ])("in a namespace: %s", async (code) => {
    const html = await print(`fields("boat", { namespace: "top" }, (f) => ${code})`);
    expect(valuesOf(html, "for")).toEqual([expect.stringMatching(/^top_/)]);
    expect(valuesOf(html, "for")).toEqual(valuesOf(html, "id"));
  });
});

it("makes a form with a file field multipart", async () => {
  expect(await print('formWith({ url: "/" }, (f) => f.fileField("photo"))')).toContain('enctype="multipart/form-data"');
});

it.each(['fileField("boat", "photo", OPTIONS)', 'fileFieldTag("photo", OPTIONS)'])(
  "refuses directUpload in %s",
  async (code) => {
    await expect(print(code.replace("OPTIONS", "{ directUpload: true }"))).rejects.toThrow(/no directUpload/);
    expect(await print(code.replace("OPTIONS", "{ directUpload: false }"))).not.toMatch(/direct/i);
  },
);

it.each([
  ['checkBox("boat", "sold", { include_hidden: false })', "includeHidden"],
  ['selectTag("size", "", { include_blank: true })', "includeBlank"],
  ['formTag("/", { authenticity_token: false })', "authenticityToken"],
  ['buttonTo("Go", "/", { form_class: "x" })', "formClass"],
  ['imageTag("a.png", { skip_pipeline: true })', "skipPipeline"],
  ['mailTo("a@b.test", { reply_to: "c@d.test" })', "replyTo"],
  ['javascriptIncludeTag("a", { integrity: true })', "integrity"],
])("does not print the option in %s as an attribute", async (code, advice) => {
  await expect(print(code)).rejects.toMatchObject({ reason: expect.stringContaining(advice) });
});

it("takes skipDefaultIds on one field", async () => {
  expect(await print('textField("boat", "name", { skipDefaultIds: true })')).toBe(
    '<input type="text" name="boat[name]" />',
  );
});

it("joins records and words in domTarget", async () => {
  expect(
    await print('domTarget(boat, "crew", boat.constructor)', { locals: { boat: record("Boat", { id: 3 }) } }),
  ).toBe("boat_3_crew_boat");
});

it.each([
  [[record("Sail", { area: 9 })], ["boat[sails_attributes][0][area]"]],
  [record("Sail", { area: 9 }), ["boat[sails_attributes][area]"]],
  [undefined, []],
])("waits for an association that is a promise of %j", async (sails, names) => {
  const boat = record("Boat", { sails: Promise.resolve(sails), sails_attributes: null });
  const code = 'formWith({ model: boat }, (f) => f.fieldsFor("sails", (sail) => sail.textField("area")))';
  expect(valuesOf(await print(code, { locals: { boat } }), "name")).toEqual(names);
});
