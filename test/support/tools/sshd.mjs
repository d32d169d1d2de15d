import { execFileSync, spawn } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { until } from '../client.mjs';

/** A server on a free loopback port. */
export async function listening(onConnection) {
  const server = createServer(onConnection);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return { port: server.address().port, close: () => new Promise((resolve) => server.close(resolve)) };
}

/** Starts a real sshd on loopback, with keys of its own in `folder`. `command` is the wrapper that reaches it. */
export async function startSshd(folder, ...options) {
  const [hostKey, key] = ['host', 'user'].map((name) => join(folder, name));
  for (const path of [hostKey, key]) execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', path]);
  const { port, close } = await listening();
  await close();
  writeFileSync(
    join(folder, 'config'),
    `ListenAddress 127.0.0.1:${port}\nHostKey ${hostKey}\nAuthorizedKeysFile ${key}.pub\nStrictModes no\nPidFile none\nPasswordAuthentication no\n`,
  );
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true });
  const sshd = spawn('/usr/sbin/sshd', ['-D', '-e', '-f', join(folder, 'config')], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let log = '';
  sshd.stderr.on('data', (text) => {
    log += text;
  });
  await until(() => log.includes('listening'));
  const trust = ['StrictHostKeyChecking=no', 'UserKnownHostsFile=/dev/null', 'LogLevel=ERROR', 'BatchMode=yes'];
  const command = [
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
  return { command, stop: () => void sshd.kill() };
}
