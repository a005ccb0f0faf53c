import { MillraceError } from "@millrace/support";

/** A locale file cannot be read. The message starts with its path and line. */
export class LocaleFileError extends MillraceError {
  /** The file's path. */
  readonly file: string;
  /** The line, from 1, where it is known. */
  readonly line: number | undefined;

  constructor(file: string, line: number | undefined, problem: string, options?: ErrorOptions) {
    super(`${file}${line === undefined ? "" : `:${line}`}: ${problem}`, options);
    this.file = file;
    this.line = line;
  }
}

/** A translation exists, but cannot be filled with the values it was given. */
export class TranslationError extends MillraceError {}

/** A key has no translation and no default, where that is an error. */
export class MissingTranslationError extends TranslationError {
  /** The locale that was asked for. */
  readonly locale: string;
  /** The whole key, with its scope. */
  readonly key: string;

  constructor(locale: string, key: string) {
    super(`Translation missing: ${locale}.${key}. Add it to a locale file, or pass a default.`);
    this.locale = locale;
    this.key = key;
  }
}
