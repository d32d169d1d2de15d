// The arguments that make each kind of runner run a job and report on it.

import { readBytes } from '../../base/disk';
import { pestOf } from '../../frameworks/pest/project';
import { isPestTest } from '../../frameworks/pest/test';
import type { Rules } from '../../frameworks/phpunit/versions';
import { stringLiteral } from '../../php/writing';
import type { Project } from '../../project/project';
import type { Job } from '../plan/jobs';
import { eventLog, statusLog } from '../results/status-logs';
import { runnerWords } from './command';
import type { Scratch } from './scratch';

/** Whether something stands in for PHPUnit's own printer and its closing lists, so that a second log is needed. */
function needsSecondLog(project: Project, args: readonly string[]): boolean {
  const { config, runner } = project;
  const pest = pestOf(project);
  const xml = (config && readBytes(config.path)?.toString()) ?? '';
  return (
    pest !== undefined ||
    runner?.name.startsWith('artisan') === true ||
    args.some((arg) => /^--(?:testdox$|printer|no-output|no-results|debug|teamcity|compact)/.test(arg)) ||
    /testdox\s*=\s*["']true|printerClass|<extensions/.test(xml)
  );
}

/** The log goes to standard output beside the usual text, whose closing lists say what the log leaves out. */
export function reportingArguments(
  project: Project,
  rules: Rules,
  own: readonly string[],
  scratch?: Scratch,
): string[] {
  const { config, mapping, runner } = project;
  const pest = pestOf(project);
  const shown = ['incomplete', 'skipped', 'deprecations', 'errors', 'notices', 'warnings'].map(
    (kind) => `--display-${kind}`,
  );
  const common = ['--colors=never', ...(rules.eventSystem ? ['--no-progress', ...shown] : ['--verbose'])];
  // artisan names the configuration itself, and PHPUnit warns of an option that is given twice.
  const configuration =
    config && !runner?.name.startsWith('artisan') ? ['--configuration', mapping.toRemote(config.path)] : [];
  const args = [...configuration, '--log-teamcity', 'php://stdout', ...common];
  if (runner?.name.startsWith('paratest') === true) return args;
  // From 2 on, Pest keeps the cache in its own folder and insists on it.
  if (rules.noCacheOption && !pest?.rules.generatesMethods) args.push(rules.noCacheOption);
  // Pest 1 breaks on the status log, but takes PHPUnit's printer.
  if (pest && !rules.eventSystem) args.push('--printer', 'PHPUnit\\TextUI\\DefaultResultPrinter');
  else if (scratch && needsSecondLog(project, own))
    args.push(
      ...(rules.eventSystem
        ? ['--log-events-text', scratch.path(eventLog)]
        : ['--testdox-xml', scratch.path(statusLog)]),
    );
  return args;
}

/** PHPUnit 9 takes one path, but that can be a class that makes a suite. */
function suiteClass(paths: readonly string[]): string {
  return `<?php final class PhptestFiles { public static function suite() {
    $suite = class_exists('PHPUnit\\Framework\\TestSuite') ? new PHPUnit\\Framework\\TestSuite() : new PHPUnit_Framework_TestSuite();
    $suite->setName('Files');
    $suite->addTestFiles([${paths.map(stringLiteral).join(', ')}]);
    return $suite; } }`;
}

/** Pest 2 and 3 show `--filter` a test's title without its row. Declared first, this Factory stands in for PHPUnit's. */
const rowFilterClasses = `<?php namespace PHPUnit\\Runner\\Filter;
final class Factory {
  private array $filters = [];
  public function __call(string $adder, array $arguments): void {
    $isOurs = $adder === 'addNameFilter' || $adder === 'addIncludeNameFilter';
    $this->filters[] = [$isOurs ? RowFilter::class : __NAMESPACE__ . '\\\\' . substr($adder, 3) . 'Iterator', $arguments[0]];
  }
  public function factory($tests, $suite) {
    foreach ($this->filters as [$class, $argument]) $tests = new $class($tests, $argument, $suite);
    return $tests;
  }
}
final class RowFilter extends \\RecursiveFilterIterator {
  public function __construct(\\RecursiveIterator $tests, private string $pattern) { parent::__construct($tests); }
  public function accept(): bool {
    $test = $this->current();
    if (!$test instanceof \\PHPUnit\\Framework\\TestCase) return $test instanceof \\PHPUnit\\Framework\\TestSuite;
    $title = $test instanceof \\Pest\\Contracts\\HasPrintableTestCaseName
      ? $test::getPrintableTestCaseName() . '::' . $test->getPrintableTestCaseMethodName()
      : $test::class . '::' . $test->name();
    return preg_match($this->pattern, $title . $test->dataSetAsString()) === 1;
  }
}`;

/** Whether this runner can run one row of a Pest test. artisan starts Pest in a PHP that takes no options of ours. */
export function selectsPestRows(project: Project): boolean {
  const { runner } = project;
  const pest = pestOf(project);
  return pest?.rules.filtersRows || runner?.name.startsWith('pest') === true;
}

export interface Extras {
  /** The user's, and those for coverage. */
  args: string[];
  phpOptions: string[];
}

export function jobWords(
  { project, targets, args, paths }: Job,
  rules: Rules,
  extras: Extras,
  scratch: Scratch,
): string[] {
  const { mapping } = project;
  const pest = pestOf(project);
  const remote = paths.map((path) => mapping.toRemote(path));
  const named =
    remote.length > 1 && !rules.severalPaths ? [scratch.path('PhptestFiles.php', suiteClass(remote))] : remote;
  const filtersRows =
    pest?.rules.filtersRows === false && targets.some(({ test, dataSet }) => isPestTest(test) && dataSet !== undefined);
  const prepended = filtersRows ? ['-d', `auto_prepend_file=${scratch.path('rows.php', rowFilterClasses)}`] : [];
  return [
    ...runnerWords(project, [...extras.phpOptions, ...prepended]),
    ...reportingArguments(project, rules, extras.args, scratch),
    ...extras.args.map((arg) => mapping.argumentToRemote(arg)),
    ...args,
    ...named,
  ];
}
