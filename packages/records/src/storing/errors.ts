import { NotFoundError } from "@millrace/http";
import { type Model, modelNameOf } from "@millrace/model";
import { MillraceError } from "@millrace/support";

/** No record has that id, or it has been deleted. The answer is 404. */
export class RecordNotFoundError extends NotFoundError {}

/** A method that ends in `OrThrow` could not save its record. The answer is 422. */
export class RecordInvalidError extends MillraceError {
  /** The status of the error page. */
  override readonly status: number = 422;
  readonly #record: Model;

  /** Takes the record whose `errors` say why. */
  constructor(record: Model) {
    const reasons = record.errors.fullMessages.join(", ") || "a callback stopped it";
    super(`The ${modelNameOf(record).human.toLowerCase()} was refused: ${reasons}.`);
    this.#record = record;
  }

  /** The record, with its `errors`. As a getter it stays out of logs. */
  get record(): Model {
    return this.#record;
  }
}

/** Undoes a save or a destroy whose record now has errors that say why. It never reaches the app. */
export class Refusal extends MillraceError {}

export const deletedError = (record: Model): RecordNotFoundError =>
  new RecordNotFoundError(`The ${modelNameOf(record).human.toLowerCase()} ${record.toParam()} has been deleted.`);
