export const BASE_STYLES = `
:root { color-scheme: light dark; --page: #fbfaf8; --card: #fff; --text: #1f2328; --soft: #646a73; --line: #e4e1db;
  --accent: #b42318; --tint: #fdecea; }
@media (prefers-color-scheme: dark) {
  :root { --page: #15171a; --card: #1d2024; --text: #e8e6e3; --soft: #9aa1ab; --line: #30343a; --accent: #ff8f84;
    --tint: #3a2022; }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 16px/1.5 system-ui, sans-serif; }
`;

export const PLAIN_PAGE_STYLES = `${BASE_STYLES}
main { min-height: 100vh; display: grid; place-content: center; padding: 2rem; text-align: center; }
h1 { margin: 0; font-size: 1.75rem; }
p { margin: .5rem 0; color: var(--soft); }
`;

export const DEVELOPMENT_PAGE_STYLES = `${BASE_STYLES}
header, main { padding: 0 max(1rem, calc(50% - 32rem)); }
header { padding-block: 2.5rem 2rem; background: var(--card); border-top: 4px solid var(--accent);
  border-bottom: 1px solid var(--line); }
main { padding-bottom: 4rem; }
h1, h3 { margin: 0; color: var(--accent); font-size: 1rem; }
h2 { margin: 2rem 0 .6rem; color: var(--soft); font-size: .78rem; letter-spacing: .07em; text-transform: uppercase; }
.message { margin: .4rem 0 .8rem; font-size: 1.35rem; font-weight: 600; line-height: 1.35; }
.message, .details { white-space: pre-wrap; overflow-wrap: anywhere; }
.details { margin: 0 0 .8rem; }
.card .message { margin: .2rem 0 0; font-size: 1rem; }
.soft { margin: 0; color: var(--soft); overflow-wrap: anywhere; }
code, pre, table, .frames, .file, .details { font: .84rem/1.65 ui-monospace, SFMono-Regular, Menlo, Consolas, monospace; }
.card { margin-bottom: .75rem; background: var(--card); border: 1px solid var(--line); border-radius: 8px;
  overflow-x: auto; }
.padded, .frames, summary { margin: 0; padding: .7rem 1rem; }
.file { padding: .55rem 1rem; border-bottom: 1px solid var(--line); }
.source { margin: 0; padding: .5rem 0; min-width: max-content; tab-size: 2; }
.source > * { display: block; padding-right: 1rem; color: inherit; }
.source mark { background: var(--tint); box-shadow: inset 3px 0 var(--accent); }
.source i { display: inline-block; width: 4em; padding-right: 1.2em; color: var(--soft); font-style: normal;
  text-align: right; user-select: none; }
.frames { list-style: none; white-space: nowrap; }
.frames span, details .frames, summary { color: var(--soft); }
summary { font-size: .9rem; cursor: pointer; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .4rem 1rem; text-align: left; vertical-align: top; }
tr + tr > *, tbody tr > * { border-top: 1px solid var(--line); }
table > tbody:first-child > tr:first-child > * { border-top: 0; }
th { color: var(--soft); font-weight: 400; white-space: nowrap; }
tbody th { width: 9rem; }
td pre { margin: 0; white-space: pre-wrap; overflow-wrap: anywhere; }
`;
