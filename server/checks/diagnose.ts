import type { Workspace } from '../index/workspace';
import { configInvalid } from './config-invalid';
import { dependsNotFound } from './depends-not-found';
import type { Finding } from './finding';
import { levelled } from './levels';
import { providerNotFound } from './provider-not-found';

const checks = [providerNotFound, dependsNotFound];

/** Where the project may be on several PHPUnit versions, only what holds for all of them is reported. */
export function diagnose(workspace: Workspace, path: string): Finding[] {
  const { possibleRules, settings } = workspace.projects.of(path);
  if (!/\.(?:php|inc)$/.test(path)) return levelled(configInvalid(workspace, path), settings);
  const [first = [], ...others] = possibleRules.map((rules) =>
    checks.flatMap((check) => check(workspace, path, rules)),
  );
  const holdsForAll = ({ code, place }: Finding): boolean =>
    others.every((findings) => findings.some((other) => other.code === code && other.place.start === place.start));
  return levelled(first.filter(holdsForAll), settings);
}
