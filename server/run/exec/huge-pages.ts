// Asks PHP to keep its heap in huge memory pages, which saves a cold run many page faults and changes nothing that it
// computes. The reporter removes the variable from the environment before the project's bootstrap.

import { readBytes } from '../../base/disk';
import type { Project } from '../../project/project';
import type { Environment } from './environment';

/**
 * Whether Linux gives huge pages only to a process that asks, as Ubuntu does. If there is a reserved pool, PHP would
 * take them from there, and a process that forks can be killed when the pool runs out.
 */
function givesHugePagesOnRequest(): boolean {
  const setting = (path: string): string => readBytes(path)?.toString().trim() ?? '';
  return (
    setting('/sys/kernel/mm/transparent_hugepage/enabled').includes('[madvise]') &&
    ['nr_hugepages', 'nr_overcommit_hugepages'].every((name) => setting(`/proc/sys/vm/${name}`) === '0')
  );
}

/** Empty if the user has set the variable, and behind a wrapper, where the kernel and the environment are unknown. */
export function hugePagesEnvironment({ settings }: Project): Environment {
  const isSetByUser = (settings.env?.USE_ZEND_ALLOC_HUGE_PAGES ?? process.env.USE_ZEND_ALLOC_HUGE_PAGES) !== undefined;
  return !settings.command && !isSetByUser && givesHugePagesOnRequest() ? { USE_ZEND_ALLOC_HUGE_PAGES: '1' } : {};
}
