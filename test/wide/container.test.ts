// A real container, made with bubblewrap: a read-only root of busybox and PHP, with its own processes and network, and
// another user. A script in place of `docker` enters it with nsenter, or starts a new one.
import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, realpathSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { until } from '../support/client.mjs';
import { loggingEditor } from '../support/editor-runs';
import { bin, makeProjectAround, optionsFor, scratchFolder, testClass, writeFiles } from '../support/project';
import { needDebianPackages } from '../support/tools/debian';

const sh = (line) => execFileSync('sh', ['-c', line], { encoding: 'utf8' }).trim();

/** Debian's PHP has pcntl built in, so its functions are disabled. */
function makeImage(image) {
  needDebianPackages('bubblewrap', 'busybox-static');
  const [php, folder] = [realpathSync(sh('command -v php')), sh(`php -r 'echo ini_get("extension_dir");'`)];
  const extensions = 'ctype dom iconv mbstring phar posix tokenizer xml xmlwriter'.split(' ');
  const binaries = [php, ...extensions.map((name) => `${folder}/${name}.so`)];
  const libraries = sh(`ldd ${binaries.join(' ')}`).match(/(?<=\s)\/\S+(?= \()/g);
  for (const path of new Set([...binaries, ...libraries])) cpSync(path, join(image, path), { dereference: true });
  cpSync('/usr/share/zoneinfo/UTC', join(image, 'usr/share/zoneinfo/UTC'), { dereference: true });
  for (const name of ['bin', 'proc', 'dev', 'tmp', 'scratch', 'var/www/html'])
    mkdirSync(join(image, name), { recursive: true });
  cpSync(sh('command -v busybox'), join(image, 'bin/busybox'));
  for (const name of sh('busybox --list')
    .split('\n')
    .filter((one) => one !== 'busybox'))
    symlinkSync('busybox', join(image, 'bin', name));
  symlinkSync(php, join(image, 'bin/php'));
  const disabled = sh(`php -r 'echo implode(",", get_extension_funcs("pcntl"));'`);
  const ini = [...extensions.map((name) => `extension=${name}`), `disable_functions=${disabled}`];
  writeFiles(image, { 'etc/php.ini': ini.join('\n') });
  sh(`chmod -R a+rX ${image}`);
}

const body = `function testInside() {
    $this->assertSame([4321, '/var/www/html', false, false], [posix_getuid(), getcwd(), function_exists('pcntl_fork'), is_writable('/tmp')]);
    for ($beat = 0; is_file('out/slow') && $beat < 600; $beat++) { file_put_contents('out/beat', '.', FILE_APPEND); usleep(100000); }
  }
  function testFails() { $this->assertSame(1, 2); }`;

function setUp(files) {
  const top = scratchFolder();
  const made = makeProjectAround('phpunit-11.5', {
    'tests/ATest.php': testClass('ATest', body),
    'out/.keep': '',
    ...files,
  });
  // A copy, since its files are hard links into the fixtures.
  const root = join(top, 'app');
  sh(`cp -r ${made} ${root} && chmod -R a+rX ${root}`);
  chmodSync(join(root, 'out'), 0o777);
  makeImage(join(top, 'image'));
  const variables = 'PATH=/bin PHPRC=/etc TMPDIR=/scratch';
  const sandbox = `bwrap --unshare-pid --unshare-net --ro-bind ${top}/image / --proc /proc --dev /dev --remount-ro /dev --perms 1777 --tmpfs /scratch --bind ${root} /var/www/html`;
  writeFiles(top, {
    'bin/docker': `#!/bin/bash
      PATH='${process.env.PATH}'; line="$*"; [ \${#line} -lt 8000 ] || exit 99
      [[ " $* " =~ " "(-i|compose)" " ]] || exec </dev/null
      verb=$1; while [ "$1" != php ]; do shift; done
      enter() { nsenter -t $(cat $1) -m -p -n -r -S 4321 -G 4321 /bin/env -i ${variables} "\${@:2}"; }
      pid=${top}/pid
      if [ $verb = run ]; then pid=$(mktemp -p ${top}); setsid -f ${top}/start $pid; until [ -s $pid ]; do sleep 0.05; done; fi
      [ -s $pid ] || { echo 'service "app" is not running' >&2; exit 1; }
      # As with Docker, the process is no child of the client, and only a new container gets the client's SIGTERM.
      code=$(mktemp -p ${top}); export -f enter; exec 3<&0
      setsid -f bash -c 'enter "$@"; echo $? > $0' $code $pid "$@" <&3
      [ $verb = run ] && trap 'kill -9 $(cat $pid)' TERM
      until [ -s $code ]; do sleep 0.05; done
      [ $verb = run ] && kill -9 $(cat $pid)
      exit $(cat $code)`,
    start: `#!/bin/sh
      exec </dev/null >/dev/null 2>&1
      ${sandbox} --as-pid-1 /bin/sleep 300 &
      until pid=$(pgrep -x -P $! sleep); do sleep 0.05; done; echo $pid > $1; echo $pid >> ${top}/started`,
  });
  sh(
    `chmod +x ${top}/start ${top}/bin/docker; for name in sh ps sleep node; do ln -s $(command -v $name) ${top}/bin; done`,
  );
  onTestFinished(() =>
    spawnSync('sh', [
      '-c',
      `for pid in $(cat ${top}/started); do grep -q ${root} /proc/$pid/mountinfo && kill -9 $pid; done`,
    ]),
  );
  const options = optionsFor(root);
  const PATH = join(top, 'bin');
  return {
    root,
    start: () => execFileSync(join(top, 'start'), [join(top, 'pid')]),
    cli: (...args) => spawnSync(process.execPath, [bin, ...args], { ...options, env: { ...options.env, PATH } }),
    async editor() {
      vi.stubEnv('PATH', PATH);
      return loggingEditor(root).finally(vi.unstubAllEnvs);
    },
  };
}

async function expectRunAndStop({ root, editor: startEditor }) {
  const editor = await startEditor();
  for (const _ of [1, 2]) {
    const { counts, problems, notices, processes, results } = await editor.runAll();
    expect(problems).toEqual([]);
    expect({ counts, notices, processes }).toEqual({
      counts: { passed: 1, failed: 1 },
      notices: [],
      processes: ['cold'],
    });
    expect(results.at(-1).location).toEqual({ file: join(root, 'tests/ATest.php'), line: 8 });
  }
  const beat = join(root, 'out/beat');
  writeFiles(root, { 'out/slow': '' });
  const running = editor.runAll();
  await until(() => existsSync(beat));
  await editor.execute('phptest.stop');
  await running;
  await setTimeout(300);
  const { size } = statSync(beat);
  await setTimeout(1000);
  expect(statSync(beat).size).toBe(size);
}

test('a Compose service is detected, named when it is stopped, and runs', async () => {
  const project = setUp({
    'compose.yaml': "services:\n  app: { image: 'php:8.2-fpm-alpine', volumes: ['.:/var/www/html'] }",
  });
  const { stdout, status } = project.cli('run');
  expect([status, stdout]).toEqual([2, expect.stringContaining('Run "docker compose up -d app"')]);
  project.start();
  expect(project.cli('doctor')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('cold, since PHP lacks pcntl'),
  });
  await expectRunAndStop(project);
});

test.each(['docker exec -i app', 'docker exec app', 'docker run -i --rm image', 'docker run --rm --init image'])(
  'with only the wrapper "%s", the project is found among its mounts, runs and stops',
  async (command) => {
    const project = setUp({ '.phptest.json': JSON.stringify({ command }) });
    project.start();
    await expectRunAndStop(project);
  },
);
