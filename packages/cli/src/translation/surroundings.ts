import { baseOf, folderOf } from "@millrace/view/analysis";
import type { HelperNames, Owner, Survey } from "../survey/facts.js";
import type { Catalog, Listing } from "./catalog.js";
import type { Usage } from "./usage.js";

/** What a template's `this` and bare names are. */
export interface TemplateContext extends Owner {
  /** False in layouts and shared partials, which any controller may render. */
  readonly isOwned: boolean;
  /** The name of its bare names' type, among the shared types. */
  readonly viewType: string;
  readonly helpers: HelperNames;
}

/** The specifier that imports a template's translation, if it has one. */
export type ModuleNamer = (listing: Listing) => string | undefined;

const BASE_FOLDERS = ["application", "application_mailer"];

/** `posts/post` is the template `posts/_post`. */
export const partialName = (path: string): string => path.replace(/[^/]*$/, "_$&");

/** The local in which a partial gets its object: `_line_item` gets `lineItem`. */
export const itemNameOf = (name: string): string =>
  baseOf(name)
    .replace(/^_/, "")
    .replace(/[-_]+(.)/g, (_, letter: string) => letter.toUpperCase());

/** What all the templates of an app are checked against. */
export class Surroundings {
  readonly survey: Survey;
  readonly usage: Usage;
  readonly moduleOf: ModuleNamer;
  /** Every controller and mailer, and last the owner of shared templates. */
  readonly contexts: readonly TemplateContext[];
  readonly #byName = new Map<string, Listing[]>();

  constructor(survey: Survey, { listings, usage }: Catalog, moduleOf: ModuleNamer) {
    this.survey = survey;
    this.usage = usage;
    this.moduleOf = moduleOf;
    this.contexts = [...survey.owners, survey.anyController].map((owner, index) => ({
      ...owner,
      isOwned: owner.isExported,
      viewType: `View${index}`,
      helpers: survey.helperSets[owner.helperSet]!,
    }));
    for (const listing of listings) this.#byName.set(listing.name, [...this.named(listing.name), listing]);
  }

  get names(): string[] {
    return [...this.#byName.keys()];
  }

  named(name: string): readonly Listing[] {
    return this.#byName.get(name) ?? [];
  }

  /** The type of a template's locals, if it declares them. */
  localsTypeOf(listing: Listing): string | undefined {
    const module = listing.locals && this.moduleOf(listing);
    return module && `import(${JSON.stringify(module)}).Locals`;
  }

  /** The controllers and mailers that may also render a shared template. */
  peersOf({ isMailer, isOwned }: TemplateContext): TemplateContext[] {
    return this.contexts.filter((other) => other.isMailer === isMailer || (!isMailer && !isOwned));
  }

  ownerNamed(name: string | undefined): TemplateContext | undefined {
    return this.contexts.slice(0, -1).find(({ className }) => className === name);
  }

  contextOf({ name }: Listing, declaredThis: string | undefined): TemplateContext {
    const folder = folderOf(name);
    const owners = this.contexts.slice(0, -1);
    const owner =
      this.ownerNamed(declaredThis) ?? owners.find(({ path }) => path === folder && !BASE_FOLDERS.includes(path));
    if (owner) return owner;
    const isForMail =
      folder === "application_mailer" || this.survey.mailLayouts.some((layout) => name === `layouts/${layout}`);
    const mailers = isForMail ? owners.filter(({ isMailer }) => isMailer) : [];
    const base = mailers.find(({ path }) => path === "application_mailer") ?? mailers[0] ?? this.contexts.at(-1)!;
    return { ...base, isOwned: false };
  }
}
