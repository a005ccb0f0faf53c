// What a tool needs in order to read templates as the compiler does.
export {
  allNodes,
  callOf,
  enclosingFunction,
  isFunction,
  outermost,
  parentOf,
  parseModule,
  stringValue,
  unwrap,
} from "./compiler/ast.js";
export { type Draft, parseDraft } from "./compiler/draft.js";
export { cacheCallIn, isChoice, markupFunctions } from "./compiler/markers.js";
export { HOLE } from "./compiler/repair.js";
export { declarationsOf, isAssignmentTarget, type Name, scopesIn } from "./compiler/scopes.js";
export { baseOf, folderOf, parseFileName } from "./lookup/file-names.js";
export { listFiles, readSource, type SourceFile } from "./lookup/source-files.js";
