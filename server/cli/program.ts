import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { frameworks } from '../frameworks/all';
import { Workspace } from '../index/workspace';
import { loadGrammar } from '../php/syntax/tree';
import type { Shard } from '../run/plan/sharding';
import type { CheckFlags } from './check';
import type { DoctorFlags } from './doctor/doctor';
import { list } from './list';
import { CommandLineError, workingDirectory } from './paths';
import type { RunFlags } from './run';

function format(...formats: [string, ...string[]]): Option {
  return new Option('--format <format>', 'the output format').choices(formats).default(formats[0]);
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function wholeNumber(value: string): number {
  if (!/^\d{1,6}$/.test(value)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(value);
}

function phpunitVersion(value: string): string {
  if (!/^[1-9]\d?(?:\.\d{1,2}){0,2}$/.test(value))
    throw new InvalidArgumentError('It must be a version such as 12 or 11.5.');
  return value;
}

function shard(value: string): Shard {
  const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(value)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) throw new InvalidArgumentError('It must be like 2/4, counting from 1.');
  return { index, count };
}

/** Returns the exit code. Commands are loaded on demand, so that `list` starts quickly. */
export async function runCommandLine(args: string[]): Promise<number> {
  await loadGrammar();
  const split = args.includes('--') ? args.indexOf('--') : args.length;
  const workspace = new Workspace(frameworks, [workingDirectory]);
  let code = 0;
  const program = new Command('phptest-ls')
    .description('A language server for PHP tests. With no command, or --stdio, it serves LSP.')
    .version(version)
    .exitOverride();
  program
    .command('list [path...]')
    .description('list the tests, without running PHP')
    .addOption(format('text', 'json'))
    .action((paths: string[], flags: { format: string }) => {
      code = list(workspace, paths, flags.format);
    });
  program
    .command('check [path...]')
    .description('report broken tests, without running PHP')
    .addOption(format('text', 'json', 'github'))
    .option('--fix', 'apply the fixes that have one right answer')
    .option('--diff', 'print those fixes as a patch, and change no file')
    .option('--phpunit <version>', 'use the rules of this PHPUnit version', phpunitVersion)
    .action(async (paths: string[], flags: CheckFlags) => {
      code = await (await import('./check')).check(workspace, paths, flags);
    });
  program
    .command('run [path[:line]|class...]')
    .description('run tests; arguments after -- go to the runner')
    .addOption(format('pretty', 'collision', 'progress', 'testdox', 'json', 'tap', 'junit'))
    .option('--suite <name>', 'only this suite', collect)
    .option('--group <name>', 'only this group', collect)
    .option('--exclude-group <name>', 'leave this group out', collect)
    .option('--filter <pattern>', "only the tests whose name matches, as with the runner's own option")
    .option('--bail', 'stop at the first failure or error')
    .option('--failed', 'the tests that failed when they last ran')
    .option('--last', 'what was run last, here or in an editor')
    .option('--affected', 'the tests that changes can affect')
    .option('--explain', 'with --affected: say which tests each change reaches and why, and run none')
    .option('--parallel [n]', 'run on n processes, or one for each core', wholeNumber)
    .option('--retries <n>', 'run a failed test again up to n times', wholeNumber)
    .option('--shard <i/n>', 'run the i-th of n parts', shard)
    .option('--coverage', 'record coverage, and print a summary')
    .option('--watch', 'run again when files change, or on a key')
    .option('--html <file>', 'also write an HTML report')
    .option('--slowest <n>', 'list the n slowest tests', wholeNumber)
    .action(async (paths: string[], flags: RunFlags) => {
      const runnerArguments = args.slice(split + 1);
      const allFlags = { ...flags, showsRunnerText: runnerArguments.length > 0 };
      code = await (await import('./run')).run(workspace, paths, allFlags, runnerArguments);
    });
  program
    .command('doctor')
    .description('show what was detected, and what is missing')
    .option('--dry-run', 'only read files: start neither PHP nor the wrapper')
    .action(async (flags: DoctorFlags) => {
      code = await (await import('./doctor/doctor')).doctor(workspace, flags);
    });
  try {
    await program.parseAsync(args.slice(0, split), { from: 'user' });
    return code;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!(error instanceof CommandLineError)) throw error;
    console.error(`phptest-ls: ${error.message}`);
    return 2;
  }
}
