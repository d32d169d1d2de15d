// Turns the cases of the checks into the files of one project. A case's PHP is a whole file or the members of a class.
// Its <metadata> is written once as annotations and once as attributes, on the versions that read them. Without
// <markStartsHere/>, the diagnostic starts where the wrong and the right file first differ.
import { Source } from '../../../server/base/source';
import { autoloader } from './autoloading';
import { cases, sharedFiles } from './checks';

/** A body that passes, and logs that it ran. */
const passes = "$this->assertNotFalse(file_put_contents(dirname(__DIR__) . '/ran', static::class . ' ', FILE_APPEND));";
export const head =
  '<?php\nnamespace Tests;\nuse PHPUnit\\Framework\\Attributes as A;\nuse PHPUnit\\Framework\\TestCase;\n';
const here = '<markStartsHere/>';

function asAttribute(tag, value = '') {
  const [, option, target] = /^(?:(clone|shallowClone) )?(.*)$/.exec(value);
  const suffix = { clone: 'UsingDeepClone', shallowClone: 'UsingShallowClone' }[option] ?? '';
  const name = tag[0].toUpperCase() + tag.slice(1);
  if (!target) return `#[A\\${name}]`;
  const [owner, method] = target.split('::');
  if (!method) return `#[A\\${name}${suffix}('${target}')]`;
  const constant = `${owner.replace(/^(?:<markStartsHere\/>)?/, '$&\\')}::class`;
  return method === 'class'
    ? `#[A\\${name}OnClass${suffix}(${constant})]`
    : `#[A\\${name}External${suffix}(${constant}, '${method}')]`;
}

const forms = {
  annotation: (text) => text.replace(/<metadata>(.*?)<\/metadata>/g, '/** @$1 */').replaceAll(' *//** ', '\n * '),
  attribute: (text) => text.replace(/<metadata>(\w+) ?(.*?)<\/metadata>/g, (_, tag, value) => asAttribute(tag, value)),
};

function sidesOf(source, verdict) {
  const marked = source.includes(here) ? source : source.replace(/<(?:wrong|right)>/, `${here}$&`);
  const keeping = (side) =>
    marked.replace(/<(wrong|right)>(.*?)<\/\1>/gs, (_, tag, text) => (tag === side ? text : ''));
  const hasSides = keeping('wrong') !== keeping('right');
  return [{ verdict, text: keeping('wrong') }, ...(hasSides ? [{ verdict: 'fine', text: keeping('right') }] : [])];
}

function variantsFor(major) {
  const readForms = [...(major < 12 ? ['annotation'] : []), ...(major > 9 ? ['attribute'] : [])];
  return Object.entries(cases).flatMap(([code, list]) =>
    list.flatMap(({ php: source, fixTitle: fix, ...versionsByVerdict }) => {
      const verdict = Object.keys(versionsByVerdict)
        .find((key) => versionsByVerdict[key].includes(major))
        ?.replace(/On$/, '');
      if (!verdict) return [];
      return (source.includes('<metadata>') ? readForms : ['annotation']).flatMap((form) =>
        sidesOf(source, verdict).map((side) => ({ code, fix, verdict: side.verdict, text: forms[form](side.text) })),
      );
    }),
  );
}

export function fixturesFor(version) {
  return variantsFor(parseInt(version, 10)).map(({ text, ...rest }, index) => {
    const name = `Case${index + 1000}Test`;
    const whole = /^class /m.test(text) ? text : `class ThisTest extends TestCase {\n${text}\n}`;
    const parts = (head + whole).replaceAll('ThisTest', name).replaceAll('<passingBody/>', passes).split(here);
    const source = new Source('', parts.join(''));
    const places = parts.slice(1).map((_, at) => source.positionAt(parts.slice(0, at + 1).join('').length));
    return { ...rest, name, file: `tests/${name}.php`, text: source.text, places };
  });
}

export function projectFiles(fixtures) {
  return {
    ...sharedFiles,
    ...Object.fromEntries(fixtures.map(({ file, text }) => [file, text])),
    'src/Template.php': sharedFiles['src/Template.php'].replace('<passingBody/>', passes),
    'autoloader.php': autoloader,
  };
}

/** Each as `line:column severity code`. */
export function expectedFindings({ code, verdict, places }) {
  const severity = verdict === 'warningThoughRunnerIsSilent' ? 'warning' : verdict;
  return (verdict === 'fine' ? [] : places).map(
    ({ line, character }) => `${line + 1}:${character + 1} ${severity} ${code}`,
  );
}

/** Other cases' checks fire too: every annotation is deprecated on 11, and a provider whose name is misspelt is unused. */
export function isBeside(found, { code }) {
  return found !== code && ['annotation-deprecated', 'provider-unused'].includes(found);
}
