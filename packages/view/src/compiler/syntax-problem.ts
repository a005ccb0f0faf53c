/** A mistake at an offset in a template's source. The template turns it into a `TemplateSyntaxError`. */
export class SyntaxProblem extends Error {
  readonly offset: number;

  constructor(message: string, offset: number) {
    super(message);
    this.offset = offset;
  }
}
