export const STYLES = `
:root {
  color-scheme: light dark;
  --paper: #fff; --ink: #1c2330; --soft: #586274; --rule: #dde1e8; --wash: #f4f6f9; --link: #1558b0;
  --good: #17693a; --mixed: #855400; --bad: #b3261e;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --paper: #14181f; --ink: #e4e8ef; --soft: #a0aabb; --rule: #303846; --wash: #1d232d; --link: #8ab8ff;
    --good: #74d39a; --mixed: #eab957; --bad: #ff948c;
  }
}
* { box-sizing: border-box; }
body {
  max-width: 74rem; margin: 0 auto; padding: 2.5rem clamp(1rem, 4vw, 2.5rem) 4rem;
  font: 1rem/1.55 system-ui, -apple-system, 'Segoe UI', Roboto, Arial, sans-serif;
  color: var(--ink); background: var(--paper); overflow-wrap: anywhere;
}
h1 { margin: 0 0 .75rem; font-size: clamp(1.6rem, 4vw, 2.3rem); line-height: 1.15; letter-spacing: -.02em; }
h2 { margin: 3rem 0 .75rem; padding-top: 1.25rem; border-top: 1px solid var(--rule); font-size: 1.45rem; }
h3 { margin: 2rem 0 .4rem; font-size: 1.08rem; }
p { max-width: 50rem; margin: .6rem 0; }
a { color: var(--link); }
small { display: block; color: var(--soft); font-size: .82rem; }
code, pre { font: .85rem/1.45 ui-monospace, Menlo, Consolas, monospace; }
pre { padding: .8rem 1rem; background: var(--wash); border-radius: 6px; white-space: pre-wrap; }
nav { display: flex; flex-wrap: wrap; gap: .3rem 1.25rem; margin-top: 1.5rem; font-size: .92rem; }
details { margin: .6rem 0; }
summary { width: fit-content; color: var(--link); font-size: .92rem; cursor: pointer; }
dl { display: grid; grid-template-columns: fit-content(35%) minmax(0, 1fr); gap: .3rem 1.25rem; max-width: 56rem; }
dt { font-weight: 600; }
dd { margin: 0; }
.kicker { margin: 0 0 .4rem; color: var(--soft); font-size: .85rem; letter-spacing: .04em; }
.answer { max-width: 54rem; margin: 1.25rem 0; padding: .5rem 1.25rem; border-left: 4px solid var(--link); background: var(--wash); }
.answer p { font-size: 1.1rem; }
.warning { padding: .6rem .9rem; border-left: 4px solid var(--mixed); background: var(--wash); }

.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(14rem, 100%), 1fr)); gap: .75rem; margin: 1.5rem 0; padding: 0; }
.tiles li { padding: .9rem 1.1rem; background: var(--wash); border-radius: 8px; color: var(--soft); font-size: .9rem; list-style: none; }
.tiles b { display: block; color: var(--ink); font-size: 1.7rem; line-height: 1.3; }
.badge { padding: .05rem .55rem; border: 1px solid; border-radius: 1rem; font-size: .8rem; font-weight: 600; white-space: nowrap; }
.good { color: var(--good); } .mixed { color: var(--mixed); } .bad { color: var(--bad); } .neutral { color: var(--soft); }

figure { margin: 1.25rem 0; }
figcaption { max-width: 50rem; margin-top: .4rem; color: var(--soft); font-size: .88rem; }
.legend { display: flex; flex-wrap: wrap; gap: .1rem 1.1rem; margin: 0 0 .6rem; padding: 0; font-size: .88rem; list-style: none; }
.legend svg { margin-right: .35rem; vertical-align: middle; }
.panels { display: grid; grid-template-columns: repeat(var(--columns), minmax(0, 1fr)); gap: 1rem 1.25rem; max-width: calc(var(--columns) * 28rem); }
.panels.wide { max-width: 50rem; overflow-x: auto; }
.panels.wide svg { min-width: 38rem; }
.panels svg { display: block; width: 100%; height: auto; }
.panels b { display: block; font-size: .9rem; }

.scroll { max-width: 100%; margin: .75rem 0; overflow-x: auto; overflow-wrap: normal; }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .4rem .75rem; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
th { color: var(--soft); font-size: .82rem; vertical-align: bottom; }
th:first-child, td:first-child { padding-left: 0; }
.scroll td { white-space: nowrap; }
.number { text-align: right; }
.wrapped { display: block; min-width: 11rem; white-space: normal; }
.side-by-side { display: flex; flex-wrap: wrap; gap: 0 2.5rem; }
.side-by-side :is(th, td) { padding: .25rem .35rem; }
.share { display: block; min-width: 3.2rem; padding: 0 .3rem; background: linear-gradient(to left, #4c8fd64d var(--share), transparent 0); }

.claims { width: 100%; table-layout: fixed; }
.claims th:nth-child(1) { width: 35%; } .claims th:nth-child(2) { width: 23%; } .claims th:nth-child(4) { width: 9.5rem; }
#differences:checked ~ .topic tbody tr:not([data-verdict='partly'], [data-verdict='differs']),
#differences:checked ~ .topic:not(:has([data-verdict='partly'], [data-verdict='differs'])) { display: none; }

@media screen and (max-width: 56rem) {
  .panels { grid-template-columns: repeat(auto-fit, minmax(min(18rem, 100%), 1fr)); }
}
@media screen and (max-width: 44rem) {
  .claims thead { display: none; }
  .claims tr { display: block; padding: .7rem 0; border-bottom: 1px solid var(--rule); }
  .claims td { display: block; padding: .1rem 0; border: 0; }
  .claims td[data-title]::before { content: attr(data-title) ': '; color: var(--soft); }
}
@media print {
  body { padding: 0; font-size: 10pt; }
  nav, input, label, details:not([open]) { display: none; }
  figure, tr { break-inside: avoid; }
  h2, h3 { break-after: avoid; }
}
`;
