// Given to `node --require`. It lists the process's file and process calls, and makes one of them fail.
//
// CALLS_BELOW: only the paths in this folder count. CALLS_LOG: the file for the list.
// FAILING_CALL, FAULT: a line of that list, and what happens to it.
const fs = require('node:fs');
const processes = require('node:child_process');
const { basename } = require('node:path');

const { CALLS_BELOW, CALLS_LOG, FAILING_CALL, FAULT } = process.env;
const errors = {
  'no space': ['ENOSPC', 'no space left on device'],
  'no permission': ['EACCES', 'permission denied'],
  gone: ['ENOENT', 'no such file or directory'],
};
const signals = { interrupted: 'SIGINT', killed: 'SIGKILL' };
const log = fs.openSync(CALLS_LOG, 'a');
const { writeSync } = fs;
const counts = new Map();
const pathsByDescriptor = new Map();
let isInsideCall = false;

/** The same in each start, whatever its folder and its random names. */
function labelOf(name, target) {
  const plain = target.replace(CALLS_BELOW, '').replace(/[\da-f]{8}-[\da-f-]{27}|[\da-f]{12,}/g, '*');
  const call = `${name} ${plain}`;
  counts.set(call, (counts.get(call) ?? 0) + 1);
  return `${call} #${counts.get(call)}`;
}

function fail(name, target, real, args) {
  if (FAULT in signals) {
    process.kill(process.pid, signals[FAULT]);
    return real(...args);
  }
  // Node tells of these two later, and not by an exception.
  if (name.startsWith('spawn') && FAULT !== 'no space')
    return real(FAULT === 'gone' ? `${CALLS_BELOW}/absent` : CALLS_LOG, ...args.slice(1));
  // A disk fills up in the middle of a write.
  if (name === 'writeFileSync' && FAULT === 'no space') real(args[0], args[1].slice(0, args[1].length >> 1), args[2]);
  const [code, text] = errors[FAULT];
  const syscall = name.replace('Sync', '');
  throw Object.assign(new Error(`${code}: ${text}, ${syscall} '${target}'`), { code, syscall, path: target });
}

function intercept(owner, name, targetOf) {
  const real = owner[name];
  const intercepted = (...args) => {
    const target = isInsideCall ? undefined : targetOf(args[0]);
    if (target === undefined) return real(...args);
    const label = labelOf(name, target);
    // Node's own functions call each other.
    isInsideCall = true;
    try {
      writeSync(log, `${label}\n`);
      const result = label === FAILING_CALL ? fail(name, target, real, args) : real(...args);
      if (name === 'openSync') pathsByDescriptor.set(result, target);
      return result;
    } finally {
      isInsideCall = false;
    }
  };
  owner[name] = Object.assign(intercepted, real);
}

const { closeSync } = fs;
fs.closeSync = (descriptor) => {
  pathsByDescriptor.delete(descriptor);
  closeSync(descriptor);
};
const pathOf = (file) =>
  pathsByDescriptor.get(file) ?? (String(file).startsWith(CALLS_BELOW) ? String(file) : undefined);
const fileCalls =
  'access chmod chown cp ftruncate lstat mkdir open read readdir readFile rename rm stat write writeFile';
for (const name of fileCalls.split(' ')) intercept(fs, `${name}Sync`, pathOf);
intercept(fs, 'watch', pathOf);
for (const name of ['spawn', 'spawnSync']) intercept(processes, name, (program) => basename(program));
