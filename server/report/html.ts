// Formats a run as one self-contained HTML page.

import { counted } from '../base/text/counted';
import { escaped } from '../base/text/markup';
import type { Workspace } from '../index/workspace';
import { messagesOf } from '../model/problem';
import type { Frame, Outcome, Result } from '../model/result';
import { type FileTotal, percent, sumOf } from './coverage';
import { outputWithoutCrashReport } from './failure/crash';
import { detailOf, type Excerpt, excerptAt, excerptLines, type StackDetail } from './failure/detail';
import { wholeExplanationOf } from './failure/explanation';
import { textLimits } from './failure/shorten';
import {
  byOwner,
  capitalised,
  firstNamesOf,
  formatDuration,
  hasDetail,
  iconOf,
  nameOf,
  sentences,
  statusLabelOf,
  summarise,
  toneOf,
} from './text';

const mostItems = 2000;
const mostSentences = 50_000;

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
.bar { height: .6rem; min-width: 1px; background: currentColor; border-radius: 2px } ul { list-style: none; margin: 0; padding-left: 1rem }
.frame { font: 13px/1.5 monospace } .excerpt mark { background: #f004; color: inherit } summary { cursor: pointer; opacity: .7 } p { margin: .4rem 0 }
#filters { position: sticky; top: 0; display: flex; gap: .5rem; align-items: center; padding: .5rem 0; background: Canvas }
#filters input { flex: 1; min-width: 0 } #filters input, #filters select { font: inherit; padding: .2rem .4rem }`;

/** The sort order is kept in the URL and the filters in the browser's history, so that they survive a reload. */
const script = `
function sort(column, sign) {
  const table = document.getElementById('durations');
  const keyOf = (row) => row.cells[column].dataset.value ?? row.cells[column].textContent;
  const compare = new Intl.Collator(undefined, { numeric: true }).compare;
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => sign * compare(keyOf(a), keyOf(b))));
  table.querySelectorAll('th').forEach((head, at) => { head.ariaSort = at !== column ? null : sign > 0 ? 'ascending' : 'descending'; });
  history.replaceState(history.state, '', '#' + column + ',' + sign);
}
document.querySelectorAll('#durations button').forEach((button, column) => {
  button.onclick = () => sort(column, button.parentNode.ariaSort === 'ascending' ? -1 : 1);
});
if (/^#[0-2],-?1$/.test(location.hash)) sort(...location.hash.slice(1).split(',').map(Number));
const [search, chosen] = [document.getElementById('search'), document.getElementById('status')];
function filter() {
  const words = search.value.toLowerCase().split(' ');
  for (const item of document.querySelectorAll('[data-status]')) {
    const text = (item.textContent + ' ' + (item.dataset.name ?? '')).toLowerCase();
    item.hidden = !words.every((word) => text.includes(word)) || (chosen.value !== '' && item.dataset.status !== chosen.value);
  }
  for (const group of document.querySelectorAll('section'))
    group.hidden = group.querySelector('[data-status]') !== null && group.querySelector('[data-status]:not([hidden])') === null;
  document.getElementById('no-match').hidden = search.value + chosen.value === '' || document.querySelector('[data-status]:not([hidden])') !== null;
  history.replaceState({ search: search.value, status: chosen.value }, '');
}
let lastInput = 0;
search.oninput = chosen.onchange = chosen.onfocus = () => { lastInput = Date.now(); filter(); };
if (history.state) {
  search.value = history.state.search;
  chosen.value = history.state.status;
  filter();
}
// A reload would take the cursor out of the search box.
if (document.body.dataset.running) setInterval(() => Date.now() - lastInput > 3000 && location.reload(), 1000);`;

function bar(share: number, tone: string): string {
  return `<td class="${tone}"><div class="bar" style="width:${(share * 100).toFixed(1)}%"></div></td>`;
}

function section<Item>(
  title: string,
  items: readonly Item[],
  draw: (item: Item) => string,
  around = (content: string): string => content,
): string {
  const more = items.length > mostItems ? `<p>${items.length - mostItems} more are not shown.</p>` : '';
  return items.length === 0
    ? ''
    : `<section><h2>${title}</h2>${around(items.slice(0, mostItems).map(draw).join('\n'))}${more}</section>`;
}

function block(text: string): string {
  return `<pre>${escaped(text)}</pre>`;
}

function folded(summary: string, content: string): string {
  return `<details><summary>${summary}</summary>${content}</details>`;
}

function tone(result: Result): string {
  return toneOf(statusLabelOf(result));
}

export interface Page {
  /** While the run goes on, only its results so far. */
  outcome: Outcome | Pick<Outcome, 'results'>;
  projectName: string;
  startedAt: Date;
  coverage: FileTotal[];
  pathOf(path: string): string;
}

function frameHtml({ file, line }: Frame, { pathOf }: Page): string {
  return `<div class="frame">${escaped(`${pathOf(file)}:${line}`)}</div>`;
}

function excerptHtml(excerpt: Excerpt | undefined): string {
  const marked = (line: string): string => (line[0] === '>' ? `<mark>${escaped(line)}</mark>` : escaped(line));
  return excerpt ? `<pre class="excerpt">${excerptLines(excerpt).map(marked).join('\n')}</pre>` : '';
}

function stackHtml({ excerpt, own, packages }: StackDetail, page: Page): string {
  const frames = (some: Frame[]): string => some.map((frame) => frameHtml(frame, page)).join('');
  const rest = packages.length > 0 ? folded(`${counted(packages.length, 'frame')} in packages`, frames(packages)) : '';
  return frames(own.slice(0, 1)) + excerptHtml(excerpt) + frames(own.slice(1)) + rest;
}

function detailHtml(workspace: Workspace, result: Result, page: Page): string {
  const { message, difference, stack, causes, output } = detailOf(workspace, result, textLimits.terminal);
  const changes = difference.map(
    (line) => `<span class="${line[0] === '-' ? 'bad' : line[0] === '+' ? 'good' : ''}">${escaped(line)}</span>`,
  );
  const isShortened = !message.includes(result.message) || difference.some((line) => line.includes('…'));
  return [
    `<article data-status="${statusLabelOf(result)}"><h3 class="${tone(result)}">${escaped(nameOf(result))} (${statusLabelOf(result)})</h3>`,
    block(message),
    changes.length > 0 ? `<pre class="diff">${changes.join('\n')}</pre>` : '',
    isShortened ? folded('The whole message', block(wholeExplanationOf(result))) : '',
    stackHtml(stack, page),
    ...causes.map((cause) => `<p>Caused by</p>${block(cause.message)}${stackHtml(cause.stack, page)}`),
    output ? `<p>It printed:</p>${block(output)}` : '',
    '</article>',
  ].join('');
}

/** What concerns the run as a whole. */
function endingHtml(workspace: Workspace, { problems, notices, fatal, results }: Outcome, page: Page): string {
  const unreached = results.filter(({ isUnreached }) => isUnreached);
  return [
    ...[...messagesOf(problems), ...notices].map(block),
    fatal ? frameHtml(fatal.place, page) + excerptHtml(excerptAt(workspace, fatal.place)) : '',
    unreached.length > 0 ? `<p>Not reached: ${escaped(firstNamesOf(unreached))}</p>` : '',
  ].join('');
}

function durationsHtml(results: readonly Result[]): string {
  const slowestFirst = results.toSorted((a, b) => b.durationMs - a.durationMs);
  const longest = Math.max(slowestFirst[0]?.durationMs ?? 0, 1);
  const timed = (result: Result): string =>
    `<tr data-status="${statusLabelOf(result)}"><td>${escaped(nameOf(result))}</td><td class="${tone(result)}">${statusLabelOf(result)}</td>
     <td data-value="${Math.round(result.durationMs)}">${formatDuration(result.durationMs)}</td>${bar(result.durationMs / longest, tone(result))}</tr>`;
  const heads =
    '<th><button>Test</button></th><th><button>Status</button></th><th aria-sort="descending"><button>Time</button></th><th></th>';
  const table = (rows: string): string =>
    `<table id="durations"><thead><tr>${heads}</tr></thead><tbody>${rows}</tbody></table>`;
  return section('Durations', slowestFirst, timed, table);
}

function coverageHtml(coverage: FileTotal[]): string {
  const covered = (total: FileTotal): string =>
    `<tr><td>${escaped(total.file)}</td><td>${percent(total)}</td><td>${total.covered}/${total.lines}</td>${bar(total.covered / total.lines, 'good')}</tr>`;
  const totals = coverage.length > 0 ? [sumOf(coverage), ...coverage] : [];
  return section('Coverage, as last recorded', totals, covered, (rows) => `<table id="coverage">${rows}</table>`);
}

function sentencesHtml(workspace: Workspace, results: readonly Result[]): string {
  const sentenceOf = sentences(workspace);
  const item = (result: Result): string =>
    `<li data-status="${statusLabelOf(result)}" data-name="${escaped(nameOf(result))}"><span class="${tone(result)}">${iconOf(statusLabelOf(result), {})}</span> ${escaped(sentenceOf(result))}</li>`;
  const owners = [...byOwner(results.slice(0, mostSentences))];
  const more = results.length > mostSentences ? `<p>${results.length - mostSentences} more are not shown.</p>` : '';
  const described = ([owner, held]: [string, Result[]]): string =>
    `<section><h3>${escaped(owner)}</h3><ul>${held.map(item).join('')}</ul></section>`;
  return section('TestDox', owners, described) + more;
}

function filtersHtml(results: readonly Result[]): string {
  const options = [...new Set(results.map(statusLabelOf))].sort().map((word) => `<option>${word}</option>`);
  return `<div id="filters" role="search"><input id="search" type="search" aria-label="Search" placeholder="Search names and messages">
<select id="status" aria-label="Status"><option value="">every status</option>${options.join('')}</select></div>
<p id="no-match" hidden>No test matches.</p>`;
}

export function asHtml(workspace: Workspace, page: Page): string {
  const { outcome, coverage, projectName, startedAt } = page;
  const { results } = outcome;
  const ended = 'status' in outcome ? outcome : undefined;
  const title = `${ended ? capitalised(ended.status) : 'Running'}: ${summarise(outcome)}`;
  const when = startedAt.toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'long' });
  const defects = ['bad', 'doubtful'].flatMap((wanted) =>
    results.filter((result) => tone(result) === wanted && hasDetail(result)),
  );
  const outside = ended && outputWithoutCrashReport(ended);
  const prints = [
    ...(outside ? [{ by: 'Outside any test', text: outside, status: '' }] : []),
    ...results.flatMap((result) =>
      result.output && !hasDetail(result)
        ? { by: nameOf(result), text: result.output, status: statusLabelOf(result) }
        : [],
    ),
  ];
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${escaped(projectName)} · ${title}</title><style>${style}</style>
<body${ended ? '' : ' data-running="true"'}><h1 class="${ended ? toneOf(ended.status) : ''}">${title}</h1>
<p>${escaped(projectName)} · <time datetime="${startedAt.toISOString()}">${when}</time>${ended ? ` · ${formatDuration(ended.durationMs)}` : ''}</p>
${ended ? endingHtml(workspace, ended, page) : ''}
${filtersHtml(results)}
${section('Failures and other issues', defects, (result) => detailHtml(workspace, result, page))}
${section('Printed', prints, ({ by, text, status }) => `<div data-status="${status}"><h3>${escaped(by)}</h3>${block(text)}</div>`)}
${durationsHtml(results)}
${coverageHtml(coverage)}
${sentencesHtml(workspace, results)}
${ended?.runnerText ? folded('What the runner printed', block(ended.runnerText)) : ''}
<script>${script}</script></body></html>
`;
}
