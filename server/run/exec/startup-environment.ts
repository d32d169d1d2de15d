// Variables that make PHP start and end sooner, and change nothing that it computes. PHP and the C library read them
// by themselves, and the reporter takes them out of the environment before the project's bootstrap.

import { readBytes } from '../../base/disk';
import type { Project } from '../../project/project';
import type { Environment } from './environment';

/**
 * Whether Linux gives large memory pages only to a process that asks, which then has far fewer page faults. PHP would
 * prefer a reserved pool of them, and a process that forks can be killed when that runs out.
 */
function givesHugePagesOnRequest(): boolean {
  const setting = (path: string): string => readBytes(path)?.toString().trim() ?? '';
  return (
    setting('/sys/kernel/mm/transparent_hugepage/enabled').includes('[madvise]') &&
    ['nr_hugepages', 'nr_overcommit_hugepages'].every((name) => setting(`/proc/sys/vm/${name}`) === '0')
  );
}

/** Leaves out those that the user has set. Behind a wrapper, neither the kernel nor the environment is known. */
export function startupEnvironment({ settings }: Project, start: 'cold' | 'warm parent'): Environment {
  if (settings.command) return {};
  const usesHugePages = givesHugePagesOnRequest();
  const variables = {
    ZEND_DONT_UNLOAD_MODULES: '1',
    ...(usesHugePages && { USE_ZEND_ALLOC_HUGE_PAGES: '1' }),
    // A fork writes all over the C library's heap as it ends, which is slower where that has huge pages.
    ...(usesHugePages && start === 'cold' && { GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1' }),
  };
  const isUsers = (name: string): boolean => (settings.env?.[name] ?? process.env[name]) !== undefined;
  return Object.fromEntries(Object.entries(variables).filter(([name]) => !isUsers(name)));
}
