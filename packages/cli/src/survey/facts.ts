// What must be learnt from the running app before its templates can be typed. It is all JSON, so that it can leave a process.

/** A controller or a mailer. */
export interface Owner {
  readonly className: string;
  readonly isMailer: boolean;
  /** The folder of its templates. */
  readonly path: string;
  readonly prefixes: readonly string[];
  readonly thisType: string;
  /** Whether `thisType` is the class itself. */
  readonly isExported: boolean;
  /** The types that together hold its templates' bare names. */
  readonly viewTypes: readonly string[];
  /** Its own members that are bare names too. */
  readonly helperMethods: readonly string[];
  /** Its place in `Survey.helperSets`. */
  readonly helperSet: number;
}

/** The bare names that are helpers, and for each whether it is a function that has no members. */
export type HelperNames = Readonly<Record<string, boolean>>;

export interface SurveyedModel {
  readonly type: string;
  /** Such as `posts/post`. */
  readonly partialPath: string;
  readonly hasSubclasses: boolean;
}

export interface Survey {
  readonly owners: readonly Owner[];
  /** The owner of shared templates. */
  readonly anyController: Owner;
  readonly helperSets: readonly HelperNames[];
  /** The layouts that mailers name and no controller does. */
  readonly mailLayouts: readonly string[];
  readonly models: readonly SurveyedModel[];
  /** Whether a record's partial is sought under the controller's namespace. */
  readonly prefixesPartialPaths: boolean;
  /** The route helpers, as the members of an interface. */
  readonly routeMembers: string;
  readonly viewPaths: readonly string[];
  /** The extensions of templates, besides `ets`. */
  readonly handlers: readonly string[];
  /** The templates that are in no file, by file name. */
  readonly templates: Readonly<Record<string, string>>;
}
