import { html } from "./markup";

export const REPORT_STYLE = html`<style>
:root { color-scheme: dark; --page: #0a0c12; --line: #232938; --ink: #e8ebf3; --muted: #a9b1c4; --accent: #93adff; --warning: #eabf6f }
@media print { :root { color-scheme: light; --page: #fff; --line: #ccc; --ink: #111; --muted: #555; --accent: #2743a6; --warning: #855b00 } }
* { box-sizing: border-box; margin: 0 }
body { max-width: 68rem; margin: auto; padding: 2.5rem 1.25rem; background: var(--page); color: var(--ink); font: 14px/1.5 Inter, system-ui, sans-serif; overflow-wrap: anywhere }
h1 { font-size: 2rem; line-height: 1.2 }
h2 { margin: 3rem 0 0.5rem; font-size: 1.25rem }
h3 { font-size: 1rem }
h3 small { margin-left: 0.5rem; font-size: 0.8rem; font-weight: 400 }
img { display: block; max-width: 100%; margin: 0 auto; border-radius: 6px }
figure { margin: 1.5rem 0 }
figure img { max-height: 85vh }
figcaption { margin-top: 0.4rem; text-align: center }
dl { display: flex; flex-wrap: wrap; gap: 0.5rem 1.75rem; font-variant-numeric: tabular-nums }
dt, small, figcaption, footer { color: var(--muted); font-size: 0.8rem }
header dl { margin-top: 1.25rem }
article { display: grid; grid-template-columns: minmax(0, 1fr) 36%; align-items: start; gap: 1rem 2rem; margin-top: 1.25rem; padding-top: 1.25rem; border-top: 1px solid var(--line); break-inside: avoid }
article img { max-height: 24rem }
article > div > * + * { margin-top: 0.65rem }
ul { padding: 0; list-style: none }
li { margin-top: 0.5rem; padding-left: 0.75rem; border-left: 2px solid var(--line) }
li small { display: block }
b { color: var(--accent); font-weight: 600 }
.muted { color: var(--muted) }
.warning { color: var(--warning) }
.table { margin-top: 1rem; overflow-x: auto }
table { width: 100%; border-collapse: collapse; font-size: 0.8rem; font-variant-numeric: tabular-nums }
th, td { padding: 0.3rem 1rem 0.3rem 0; border-bottom: 1px solid var(--line); text-align: right; vertical-align: top; white-space: nowrap }
th { color: var(--muted); font-weight: 500 }
tr > :first-child, tr > :last-child { min-width: 8rem; text-align: left; white-space: normal }
tr > :last-child { padding-left: 1.5rem }
footer { margin-top: 3rem }
@media (max-width: 44rem) { article { grid-template-columns: minmax(0, 1fr) } }
</style>`;

/** Everything is drawn in grey, under a sheet of red. */
export const NIGHT_STYLE = html`<style>
@media screen {
:root { --page: #040404; --line: #333; --ink: #f0f0f0; --muted: #c4c4c4; --accent: #fff; --warning: #fff; background: var(--page); scrollbar-color: #470808 #040000 }
img { filter: grayscale(1) }
body::after { content: ""; position: fixed; inset: 0; background: #ff2a20; mix-blend-mode: multiply; pointer-events: none }
}
</style>`;
