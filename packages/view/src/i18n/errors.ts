import { MillraceError } from "@millrace/support";

/** A locale file cannot be read. The message starts with its path and line. */
export class LocaleFileError extends MillraceError {
  readonly file: string;
  readonly line: number | undefined;

  constructor(file: string, line: number | undefined, problem: string, options?: ErrorOptions) {
    super(`${file}${line === undefined ? "" : `:${line}`}: ${problem}`, options);
    this.file = file;
    this.line = line;
  }
}

/** A translation exists, but cannot be filled with the values it was given. */
export class TranslationError extends MillraceError {}

export class MissingTranslationError extends TranslationError {
  readonly locale: string;
  readonly key: string;

  constructor(locale: string, key: string) {
    super(`Translation missing: ${locale}.${key}. Add it to a locale file, or pass a default.`);
    this.locale = locale;
    this.key = key;
  }
}
