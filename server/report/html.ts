// A run as one page that needs no other file.

import { escaped } from '../base/markup';
import type { Workspace } from '../index/workspace';
import type { Outcome, Result } from '../model/result';
import { type FileTotal, percent, sumOf } from './coverage';
import {
  byOwner,
  diffOf,
  formatDuration,
  iconOf,
  messageOf,
  nameOf,
  sentences,
  summarise,
  toneOf,
  wordFor,
} from './text';

const mostRows = 2000;

const style = `
:root { color-scheme: light dark; --good: light-dark(#17753a, #5fd08a); --bad: light-dark(#c0232c, #ff8087);
  --doubtful: light-dark(#8a6100, #e8c15a); --rule: #8884; }
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.5rem; margin: 0 } h2 { font-size: 1.15rem; margin: 2rem 0 .5rem } h3 { font-size: 1rem; margin: 1rem 0 .2rem }
.good { color: var(--good) } .bad { color: var(--bad) } .doubtful { color: var(--doubtful) }
pre { white-space: pre-wrap; margin: .4rem 0; padding: .5rem .7rem; background: #8881; border-radius: 4px }
table { width: 100%; border-collapse: collapse } td, th { text-align: left; padding: .2rem .6rem .2rem 0; border-bottom: 1px solid var(--rule) }
th, td + td { white-space: nowrap } td:last-child { width: 25% } th button { all: unset; cursor: pointer } th button:focus-visible { outline: auto }
[aria-sort=ascending]::after { content: " ▲" } [aria-sort=descending]::after { content: " ▼" }
.bar { height: .6rem; min-width: 1px; background: currentColor; border-radius: 2px } ul { list-style: none; margin: 0; padding-left: 1rem }`;

/** The order is kept in the address, so that it outlasts each reload. */
const script = `
function sort(column, sign) {
  const table = document.getElementById('durations');
  const keyOf = (row) => row.cells[column].dataset.value ?? row.cells[column].textContent;
  const compare = new Intl.Collator(undefined, { numeric: true }).compare;
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => sign * compare(keyOf(a), keyOf(b))));
  table.querySelectorAll('th').forEach((head, at) => { head.ariaSort = at !== column ? null : sign > 0 ? 'ascending' : 'descending'; });
  history.replaceState(null, '', '#' + column + ',' + sign);
}
document.querySelectorAll('#durations button').forEach((button, column) => {
  button.onclick = () => sort(column, button.parentNode.ariaSort === 'ascending' ? -1 : 1);
});
if (/^#[0-2],-?1$/.test(location.hash)) sort(...location.hash.slice(1).split(',').map(Number));
if (document.body.dataset.running) setTimeout(() => location.reload(), 1000);`;

function bar(share: number, tone: string): string {
  return `<td class="${tone}"><div class="bar" style="width:${(share * 100).toFixed(1)}%"></div></td>`;
}

function section(title: string, items: readonly string[], around = (content: string): string => content): string {
  const more = items.length > mostRows ? `<p>${items.length - mostRows} more are not shown.</p>` : '';
  return items.length === 0 ? '' : `<h2>${title}</h2>${around(items.slice(0, mostRows).join('\n'))}${more}`;
}

export interface Page {
  /** While the run goes on, only its results so far. */
  outcome: Outcome | Pick<Outcome, 'results'>;
  coverage: FileTotal[];
  pathOf(path: string): string;
}

export function asHtml(workspace: Workspace, { outcome, coverage, pathOf }: Page): string {
  const { results } = outcome;
  const ended = 'status' in outcome ? outcome : undefined;
  const tone = (result: Result): string => toneOf(wordFor(result));
  const detail = (result: Result): string => {
    const { location, output } = result;
    const diff = diffOf(result).map(
      (line) => `<span class="${line[0] === '-' ? 'bad' : line[0] === '+' ? 'good' : ''}">${escaped(line)}</span>`,
    );
    return `<article><h3 class="${tone(result)}">${escaped(nameOf(result))} (${wordFor(result)})</h3>
      ${location ? escaped(`${pathOf(location.file)}:${location.line}`) : ''}<pre>${escaped(messageOf(result))}</pre>
      ${diff.length > 0 ? `<pre class="diff">${diff.join('\n')}</pre>` : ''}${output ? `It printed:<pre>${escaped(output)}</pre>` : ''}</article>`;
  };
  const slowestFirst = results.toSorted((a, b) => b.durationMs - a.durationMs);
  const longest = Math.max(slowestFirst[0]?.durationMs ?? 0, 1);
  const timed = (result: Result): string =>
    `<tr><td>${escaped(nameOf(result))}</td><td class="${tone(result)}">${wordFor(result)}</td>
     <td data-value="${Math.round(result.durationMs)}">${formatDuration(result.durationMs)}</td>${bar(result.durationMs / longest, tone(result))}</tr>`;
  const covered = (total: FileTotal): string =>
    `<tr><td>${escaped(total.file)}</td><td>${percent(total)}</td><td>${total.covered}/${total.lines}</td>${bar(total.covered / total.lines, 'good')}</tr>`;
  const sentenceOf = sentences(workspace);
  const described = ([owner, held]: [string, Result[]]): string => {
    const items = held.map(
      (result) =>
        `<li><span class="${tone(result)}">${iconOf(wordFor(result), {})}</span> ${escaped(sentenceOf(result))}</li>`,
    );
    return `<h3>${escaped(owner)}</h3><ul>${items.join('')}</ul>`;
  };
  const title = `${ended ? ended.status.replace(/^./, (first) => first.toUpperCase()) : 'Running'}: ${summarise(outcome)}`;
  const heads =
    '<th><button>Test</button></th><th><button>Status</button></th><th aria-sort="descending"><button>Time</button></th><th></th>';
  const defects = ['bad', 'doubtful'].flatMap((wanted) => results.filter((result) => tone(result) === wanted));
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${title}</title><style>${style}</style>
<body${ended ? '' : ' data-running="true"'}><h1 class="${ended ? toneOf(ended.status) : ''}">${title}</h1>
${ended ? `<p>${formatDuration(ended.durationMs)}</p>${[...ended.problems, ...ended.notices].map((text) => `<pre>${escaped(text)}</pre>`).join('')}` : ''}
${section('Failures and doubts', defects.map(detail))}
${section('Durations', slowestFirst.map(timed), (rows) => `<table id="durations"><thead><tr>${heads}</tr></thead><tbody>${rows}</tbody></table>`)}
${section('Coverage, as last recorded', coverage.length > 0 ? [sumOf(coverage), ...coverage].map(covered) : [], (rows) => `<table id="coverage">${rows}</table>`)}
${section('What the tests say', [...byOwner(results)].map(described))}
<script>${script}</script></body></html>
`;
}
