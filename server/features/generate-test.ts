// Writes a test class for a class of the application.
import { dirname, join, relative } from 'node:path';
import { canonical, isFile, isInside } from '../base/disk';
import type { ResolvedClass } from '../index/classes';
import { autoloadPaths, namespaceAt, psr4Prefixes } from '../index/project-code';
import type { Workspace } from '../index/workspace';
import { foldCase, namespaceOf, qualify, resolveName, shortName } from '../php/names';
import { type MethodFacts, requiredCount, scopeAt } from '../php/syntax/facts';
import { indentUnit, lineEndOf, stringLiteral } from '../php/writing';
import type { Project } from '../project/project';
import { suitesOf } from '../project/suites';

const assertions = new Map([
  ['==', 'assertEquals'],
  ['!=', 'assertNotEquals'],
  ['===', 'assertSame'],
  ['!==', 'assertNotSame'],
  ['>', 'assertGreaterThan'],
  ['>=', 'assertGreaterThanOrEqual'],
  ['<', 'assertLessThan'],
  ['<=', 'assertLessThanOrEqual'],
]);

/**
 * Chooses the folder and namespace for a new test. They mirror the class in a PSR-4 folder that a suite runs,
 * preferably that of the unit tests.
 */
function testPlace(
  workspace: Workspace,
  project: Project,
  { facts, file }: ResolvedClass,
): { folder: string; namespace: string } {
  const configured = project.config?.suites.length ? suitesOf(project) : [];
  const suites = configured
    .flatMap(({ entries }) => entries)
    .flatMap(({ kind, path }) => (kind === 'directory' ? workspace.folders.expand(path) : []));
  if (suites.length === 0) suites.push(join(project.root, 'tests'));
  const { path } = file.source;
  const prefixes = psr4Prefixes(project).sort((a, b) => b.prefix.length - a.prefix.length);
  const own = prefixes.find(({ prefix, folder }) => facts.name.startsWith(prefix) && isInside(canonical(folder), path));
  const places = suites.flatMap((suite) => {
    const around = prefixes.find(({ folder }) => isInside(canonical(folder), suite));
    const inside = prefixes
      .map((rule) => ({ rule, folder: canonical(rule.folder) }))
      .filter(({ folder }) => isInside(suite, folder));
    if (around) return [{ folder: suite, namespace: namespaceAt(around, suite) }];
    if (inside.length > 0) return inside.map(({ rule, folder }) => ({ folder, namespace: namespaceAt(rule, folder) }));
    return [{ folder: suite, namespace: own?.prefix.replace(/\\$/, '') ?? namespaceOf(facts.name) }];
  });
  const distance = ({ folder }: { folder: string }): number =>
    relative(dirname(path), folder).split('..').length * 2 - Number(/unit/i.test(relative(project.root, folder)));
  const [best = { folder: project.root, namespace: '' }] = places.sort((a, b) => distance(a) - distance(b));
  // If a package keeps its tests inside its own folder, the tests mirror the folders next to them.
  const isBeside = own && isInside(canonical(own.folder), best.folder) && isInside(dirname(best.folder), path);
  const below = isBeside
    ? relative(dirname(best.folder), dirname(path))
    : own
      ? relative(canonical(own.folder), dirname(path))
      : '';
  const parts = below.split(/[\\/]/).filter(Boolean);
  return { folder: join(best.folder, ...parts), namespace: parts.reduce(qualify, best.namespace) };
}

/** The statements of each test of a method: one for each `@assert (arguments) operator value`. */
function testBodies({ facts, file, methods }: ResolvedClass, method: MethodFacts, className: string): string[][] {
  const scope = scopeAt(file, method.span.start);
  const inTest = (name: string): string => {
    const resolved = resolveName(scope, name);
    return [facts.name, 'self', 'static'].includes(resolved) ? className : `\\${resolved}`;
  };
  const relocated = (code: string): string =>
    code.replace(/'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?<=\bnew\s+)[\w\\]+|(?<![$\w\\])[\w\\]+(?=::)/g, (found) =>
      /^['"]/.test(found) ? found : inTest(found),
    );
  const maker = methods.get('__construct');
  const canBeMade =
    facts.kind === 'class' &&
    (!maker || (maker.visibility === 'public' && requiredCount(maker.facts.parameters) === 0));
  const receiver = method.isStatic ? `${className}::` : `(new ${className}())->`;
  const bodies = method.annotations.flatMap(({ name, value }): string[][] => {
    const [, args = '', operator = '', expected = ''] =
      /^\((.*)\)\s*([=!]==?|[<>]=?|throws)\s*(\S.*)$/.exec(value) ?? [];
    if (name !== 'assert' || operator === '') return [];
    const call = `${receiver}${method.name}(${relocated(args)})`;
    const statements =
      operator === 'throws'
        ? [`$this->expectException(${inTest(expected)}::class);`, `${call};`]
        : [`$this->${assertions.get(operator)}(${relocated(expected)}, ${call});`];
    return [
      method.isStatic || canBeMade
        ? statements
        : [incomplete(`Construct the ${shortName(facts.name)} to test.`), ...statements],
    ];
  });
  return bodies.length > 0 ? bodies : [[incomplete(`Test ${method.name}().`)]];
}

function incomplete(reason: string): string {
  return `$this->markTestIncomplete(${stringLiteral(reason)});`;
}

/** Returns undefined if the class has nothing that can be called, or the test file already exists. */
export function generateTest(
  workspace: Workspace,
  project: Project,
  tested: ResolvedClass,
): { path: string; text: string } | undefined {
  const { facts, file } = tested;
  const short = shortName(facts.name);
  const { folder, namespace } = testPlace(workspace, project, tested);
  const path = join(folder, `${short}Test.php`);
  if (facts.isAbstract || facts.kind === 'trait' || facts.kind === 'interface' || isFile(path)) return undefined;

  const className = foldCase(short) === 'testcase' ? `\\${facts.name}` : short;
  const needsImport = className === short && namespaceOf(facts.name) !== namespace;
  const imports = ['PHPUnit\\Framework\\TestCase', ...(needsImport ? [facts.name] : [])].sort((a, b) =>
    a.localeCompare(b),
  );
  const isAutoloaded = autoloadPaths(project, facts.name).some(isFile);
  const unit = indentUnit(file.source, facts);
  const taken = new Set<string>();
  const test = (stem: string, statements: string[]): string => {
    let name = `test${stem.charAt(0).toUpperCase()}${stem.slice(1)}`;
    for (let count = 2, first = name; taken.has(foldCase(name)); count++) name = first + count;
    taken.add(foldCase(name));
    return [`public function ${name}(): void`, '{', ...statements.map((line) => unit + line), '}']
      .map((line) => unit + line)
      .join('\n');
  };
  const tests = facts.methods
    .filter(
      ({ visibility, name }) =>
        visibility === 'public' && (!name.startsWith('__') || /^__(?:invoke|toString)$/.test(name)),
    )
    .flatMap((method) =>
      testBodies(tested, method, className).map((body) => test(method.name.replace(/^_+/, ''), body)),
    );
  const parts = [
    '<?php',
    file.strictTypes && 'declare(strict_types=1);',
    namespace && `namespace ${namespace};`,
    imports.map((name) => `use ${name};`).join('\n'),
    !isAutoloaded &&
      `require_once __DIR__ . ${stringLiteral(`/${relative(folder, file.source.path).replaceAll('\\', '/')}`)};`,
    `final class ${short}Test extends TestCase\n{\n${tests.join('\n\n') || test(short, [incomplete(`Test ${short}.`)])}\n}\n`,
  ];
  return { path, text: parts.filter(Boolean).join('\n\n').replaceAll('\n', lineEndOf(file.source)) };
}
