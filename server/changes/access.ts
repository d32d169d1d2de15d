// The ways in which a test can see a file without running its code.

import { isInside } from '../base/disk';
import type { Source } from '../base/source';

/** Bit flags. */
export const access = {
  readsFiles: 1,
  listsFolders: 2,
  writesFiles: 4,
  /** Also set for a test that ran in a process of its own, or of which nothing was recorded. */
  startsProcesses: 8,
  readsCode: 16,
  bootsFramework: 32,
} as const;

const call = (names: string): string => String.raw`(?<![\w>:$])(?<!function )(?:${names})\s*\(`;
const creation = (names: string): string => String.raw`\bnew\s+[\\\w]*(?:${names})\b`;
const anyOf = (...patterns: string[]): RegExp => new RegExp(patterns.join('|'), 'g');

const patterns: [flag: number, pattern: RegExp][] = [
  [
    access.readsFiles,
    anyOf(
      call('file_get_contents|file|fopen|gzopen|readfile|copy|filesize|getimagesize|imagecreatefrom\\w+'),
      call('(?:hash|md5|sha1|parse_ini|simplexml_load|yaml_parse)_file'),
      creation('SplFileObject|ZipArchive|PharData|SQLite3'),
      String.raw`\bFile::(?:get|json|lines)\(|\b(?:parse|load|read|open|from)\w*File\(|\bassert\w*File|[sS]napshot\(`,
    ),
  ],
  [
    access.listsFolders,
    anyOf(
      call('glob|scandir|opendir|dir'),
      creation('(?:Directory|Filesystem|Glob)Iterator'),
      String.raw`\bFile::(?:allFiles|files|glob|directories)\(`,
    ),
  ],
  [
    access.writesFiles,
    anyOf(
      call('file_put_contents|touch|fopen|copy|rename|error_log'),
      String.raw`\b(?:File::(?:put|append)|dumpFile)\(`,
    ),
  ],
  [
    access.startsProcesses,
    anyOf(
      call('proc_open|exec|shell_exec|system|passthru|popen|pcntl_fork|pcntl_exec|curl_exec'),
      String.raw`\bProcess::|\bnew\s+(?:[\\\w]*\\)?(?:Php)?Process\b|\x60`,
    ),
  ],
  [access.readsCode, anyOf(call('token_get_all|php_strip_whitespace|highlight_file'), String.raw`\bPhpToken::`)],
];

/** The first and last line of a statement, counted from 1, and its `access` flags. */
export type AccessLines = [first: number, last: number, flags: number];

/**
 * Whether a call really reads or writes a file. A stream such as `php://memory` is not a file, and the mode of `fopen`
 * says whether it reads or writes.
 */
function isRealFileAccess(flag: number, written: string): boolean {
  if (flag !== access.readsFiles && flag !== access.writesFiles) return true;
  if (/^\w+\s*\(\s*['"](?:php:\/\/(?!filter)|data:|\/dev\/)/.test(written)) return false;
  const mode = /^fopen\b.*?,\s*['"]([rwaxc])[bt]?(\+?)[bt]?['"]\s*[,)]/.exec(written);
  return !mode || mode[2] === '+' || (mode[1] === 'r') === (flag === access.readsFiles);
}

/** `bare` is the file's code without its comments and strings. */
export function accessIn(source: Source, bare: string): AccessLines[] {
  const linesAt = (offset: number, flag: number): AccessLines => {
    // PHP may report a call on the first line of its statement.
    let start = offset;
    while (start > 0 && !';{}'.includes(bare.charAt(start - 1))) start--;
    while (start < offset && bare.charCodeAt(start) <= 32) start++;
    return [source.lineAt(start) + 1, source.lineAt(offset) + 1, flag];
  };
  const found = patterns.flatMap(([flag, pattern]) =>
    [...bare.matchAll(pattern)]
      .filter(({ index }) => isRealFileAccess(flag, source.text.slice(index, index + 200)))
      .map(({ index }) => linesAt(index, flag)),
  );
  // Reflection gives the path of a class's file, so code that also reads files may be reading source code.
  const mayReadClasses = found.some(([, , flag]) => flag === access.readsFiles);
  const ofClasses = mayReadClasses ? [...bare.matchAll(/->getFileName\(|\b__FILE__\b(?!\s*\)\s*\.)/g)] : [];
  return [...found, ...ofClasses.map(({ index }) => linesAt(index, access.readsCode))];
}

/**
 * Files and folders of installed packages, each with the `access` flags that a test gets by using it. Paths are
 * relative to the vendor folder.
 */
export const accessByPackageFile: Record<string, number> = {
  'cakephp/cakephp/src/Http/BaseApplication.php': access.bootsFramework,
  'codeigniter4/framework/system/CodeIgniter.php': access.bootsFramework,
  'doctrine/persistence/src/Persistence/Mapping/AbstractClassMetadataFactory.php': access.bootsFramework,
  'laminas/laminas-mvc/src/Application.php': access.bootsFramework,
  'laravel/framework/src/Illuminate/Foundation/Application.php': access.bootsFramework,
  'nette/di/src/DI/Container.php': access.bootsFramework,
  'symfony/http-kernel/Kernel.php': access.bootsFramework,
  'yiisoft/yii2/base/Application.php': access.bootsFramework,
  'symfony/finder/Finder.php': access.listsFolders,
  'symfony/process/Process.php': access.startsProcesses,
  'nikic/php-parser/lib/PhpParser/Lexer.php': access.readsCode,
  'symfony/yaml/Parser.php': access.readsFiles,
  'twig/twig/src/Loader/FilesystemLoader.php': access.readsFiles,
};

/** The `access` flags that a test gets by using a package's file. `accessByPath` maps absolute paths to flags. */
export function accessThrough(accessByPath: ReadonlyMap<string, number>, path: string): number {
  for (const [place, flags] of accessByPath) if (isInside(place, path)) return flags;
  return 0;
}
