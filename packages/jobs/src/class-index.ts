import { exportsBelow, type ServiceHost } from "@millrace/app";
import { ArgumentError, MillraceError } from "@millrace/support";

export type NamedClass = abstract new (...args: never[]) => object;

/** Finds the classes of one folder by name, since a name is all that a queue can hold of one. */
export class ClassIndex {
  readonly #host: ServiceHost;
  readonly #folder: string;
  readonly #accepts: (value: NamedClass) => boolean;
  readonly #except: string | undefined;
  readonly #classes = new Map<string, NamedClass>();
  #loading: Promise<void> | undefined;

  /** `except` is a folder inside `folder` that is never loaded. */
  constructor(host: ServiceHost, folder: string, accepts: (value: NamedClass) => boolean, except?: string) {
    this.#host = host;
    this.#folder = folder;
    this.#accepts = accepts;
    this.#except = except;
  }

  /** Remembers the class, so that the process that queued a job can run it without loading the folder. */
  nameOf(given: NamedClass): string {
    const { name } = given;
    if (name !== "" && (this.#classes.get(name) ?? given) === given) {
      this.#classes.set(name, given);
      return name;
    }
    throw new ArgumentError(
      name === ""
        ? "A queue knows a class by its name, and this one has none."
        : `A queue knows a class by its name, and two are named ${name}. Rename one.`,
    );
  }

  async named(name: string): Promise<NamedClass> {
    if (!this.#classes.has(name)) await this.all();
    const found = this.#classes.get(name);
    if (found) return found;
    throw new MillraceError(`A job needs the class ${name}, but no file in ${this.#folder} exports it.`);
  }

  async all(): Promise<NamedClass[]> {
    this.#loading ??= exportsBelow(this.#host, this.#folder, this.#except).then((values) => {
      const classes = values.filter((value) => typeof value === "function") as unknown[] as NamedClass[];
      for (const each of classes.filter(this.#accepts)) this.nameOf(each);
    });
    await this.#loading;
    return [...this.#classes.values()];
  }
}
