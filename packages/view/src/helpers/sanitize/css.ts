const wordSet = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Properties that style content but cannot move it over the rest of the page. */
const PROPERTIES = wordSet(`align-content align-items align-self aspect-ratio azimuth background-color
  border-bottom-color border-collapse border-color border-left-color border-right-color border-top-color clear color
  cursor direction display elevation fill fill-opacity fill-rule flex flex-basis flex-direction flex-flow flex-grow
  flex-shrink flex-wrap float font font-family font-size font-style font-variant font-weight height justify-content
  letter-spacing line-height list-style list-style-type max-height max-width min-height min-width order overflow
  overflow-x overflow-y page-break-after page-break-before page-break-inside pause pause-after pause-before pitch
  pitch-range richness speak speak-header speak-numeral speak-punctuation speech-rate stress stroke stroke-linecap
  stroke-linejoin stroke-opacity stroke-width text-align text-decoration text-indent unicode-bidi vertical-align
  voice-family volume white-space width`);
const FAMILIES = wordSet("background border margin padding");

/** Functions that compute a value and fetch nothing. */
const FUNCTIONS = wordSet(`attr blur brightness calc circle clamp contrast counter counters cubic-bezier drop-shadow
  ellipse grayscale hsl hsla hue-rotate hwb inset invert linear-gradient matrix matrix3d max min opacity perspective
  polygon radial-gradient repeating-linear-gradient repeating-radial-gradient rgb rgba rotate rotate3d rotatex rotatey
  rotatez saturate scale scale3d scalex scaley scalez sepia skew skewx skewy symbols translate translate3d translatex
  translatey translatez`);

const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)/g;
const QUOTED_NAME = /"[\p{L}\d\s-]*"|'[\p{L}\d\s-]*'/gu;
const PLAIN_VALUE = /^[\p{L}\w\s#%.,+*/()-]*$/u;
const WORD = /([\p{L}\w-]+)(\(?)/gu;
const IMPORTANT = /!\s?important$/i;

function isBalanced(value: string): boolean {
  let depth = 0;
  for (const character of value) {
    if (character === "(") depth++;
    else if (character === ")" && --depth < 0) return false;
  }
  return depth === 0;
}

function isSafeValue(value: string): boolean {
  const unquoted = value.replace(QUOTED_NAME, " ");
  if (value === "" || !PLAIN_VALUE.test(unquoted) || !isBalanced(unquoted)) return false;
  return [...unquoted.matchAll(WORD)].every(([, word, call]) => !call || FUNCTIONS.has(word!.toLowerCase()));
}

function cleanDeclaration(declaration: string): string {
  const colon = declaration.indexOf(":");
  const property = declaration.slice(0, Math.max(colon, 0)).trim().toLowerCase();
  const isAllowed = PROPERTIES.has(property) || (/^[a-z-]+$/.test(property) && FAMILIES.has(property.split("-")[0]!));
  const written = declaration
    .slice(colon + 1)
    .replace(/\s+/g, " ")
    .trim();
  const value = written.replace(IMPORTANT, "").trimEnd();
  if (!isAllowed || !isSafeValue(value)) return "";
  return `${property}:${value}${value === written ? "" : " !important"};`;
}

/** Keeps the declarations whose property and value are both known to be harmless. */
export function cleanCss(css: string): string {
  return css.replace(COMMENT, " ").split(";").map(cleanDeclaration).join("");
}
