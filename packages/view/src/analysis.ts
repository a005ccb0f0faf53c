// What a tool needs in order to read templates as the compiler does.
export { allNodes, callOf, isFunction, outermost, parentOf, parseModule, stringValue, unwrap } from "./compiler/ast.js";
export { MappedCode } from "./compiler/mapped-code.js";
export { cacheCallIn, isChoice, markupFunctions } from "./compiler/markers.js";
export { type ParsedTemplate, parseTemplate } from "./compiler/parse.js";
export { isAssignmentTarget, type Name } from "./compiler/scopes.js";
export { baseOf, folderOf } from "./lookup/file-names.js";
export { localNamesOf } from "./rendering/partial-names.js";
