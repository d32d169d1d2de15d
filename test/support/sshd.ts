import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { until } from './client.mjs';
import { scratchFolder, writeFiles } from './project';

/** A server on a free loopback port. */
export async function listening(onConnection?) {
  const server = createServer(onConnection);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return { port: server.address().port, close: () => new Promise((resolve) => server.close(resolve)) };
}

/** Starts a real sshd on loopback, with keys of its own, until the test ends. Returns the `command` that reaches it. */
export async function sshWrapper(...options) {
  const folder = scratchFolder();
  const [hostKey, key] = ['host', 'user'].map((name) => join(folder, name));
  for (const path of [hostKey, key]) execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', path]);
  const { port, close } = await listening();
  await close();
  writeFiles(folder, {
    config: `ListenAddress 127.0.0.1:${port}\nHostKey ${hostKey}\nAuthorizedKeysFile ${key}.pub\nStrictModes no\nPidFile none\nPasswordAuthentication no\n`,
  });
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true });
  const sshd = spawn('/usr/sbin/sshd', ['-D', '-e', '-f', join(folder, 'config')], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  onTestFinished(() => void sshd.kill());
  let log = '';
  sshd.stderr.on('data', (text) => {
    log += text;
  });
  await until(() => log.includes('listening'));
  const trust = ['StrictHostKeyChecking=no', 'UserKnownHostsFile=/dev/null', 'LogLevel=ERROR', 'BatchMode=yes'];
  return [
    'ssh',
    '-F',
    '/dev/null',
    '-i',
    key,
    '-p',
    String(port),
    ...trust.map((option) => `-o${option}`),
    ...options,
    '127.0.0.1',
  ];
}
