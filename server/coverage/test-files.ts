// How far a change to a test file goes.

import { isInside } from '../base/disk';
import type { Span } from '../base/source';
import type { Workspace } from '../index/workspace';
import type { Test, TestFile } from '../model/test';
import { essenceOf } from '../php/syntax/essence';
import { vendorFoldersOf } from '../project/project';
import { hashWithImports, textWithout } from './code-shape';

/** All the files that a test is written in, its own first. Installed packages are left out. */
export function filesOfTest(workspace: Workspace, test: Test): string[] {
  const vendors = vendorFoldersOf(test.project);
  const behind = workspace.frameworksOf(test.project).flatMap((framework) => framework.filesBehind(workspace, test));
  const dataFiles = test.dataSets()?.flatMap(({ place }) => place?.source.path ?? []) ?? [];
  return [...new Set([test.file, ...behind, ...dataFiles])].filter(
    (path) => !vendors.some((vendor) => isInside(vendor, path)),
  );
}

/**
 * A hash of what another file can use of a test file without running a line of it or inheriting from it: constants,
 * static properties, other classes, functions and whatever loading it sets up. Empty when there is nothing.
 */
export function exportsOf(workspace: Workspace, { facts, project, tests, blocks }: TestFile): string {
  if (!facts) return '';
  const { source } = facts;
  const frameworks = workspace.frameworksOf(project);
  const declaresTests = (span: Span): boolean =>
    [...tests, ...blocks].some(
      ({ extent }) => extent.source === source && extent.start < span.end && span.start < extent.end,
    );
  const statements = facts.statements
    .filter((statement) => !declaresTests(statement))
    .map((statement) => source.slice(statement))
    .filter((text) => !/^declare\b/.test(text) && !frameworks.some(({ staysInItsFile }) => staysInItsFile?.(text)));
  const classes = facts.classes.flatMap((owner) => {
    const bodies = owner.methods.flatMap(({ body }) => body ?? []);
    const outline = textWithout(source.text.slice(0, owner.span.end), [{ start: 0, end: owner.span.start }, ...bodies]);
    if (!declaresTests(owner.span)) return outline;
    return essenceOf(outline).match(/(?<!private )\b(?:const|static)\b[^;{}()]*=[^;]*;/g) ?? [];
  });
  const others = [
    ...facts.functions.map(({ span, body }) => source.text.slice(span.start, body?.start)),
    ...facts.constants.map(({ name, value }) => name + (value ? source.slice(value) : '')),
  ];
  const exported = essenceOf([...statements, ...classes, ...others].join(';'));
  return exported === '' ? '' : hashWithImports(facts, exported);
}
