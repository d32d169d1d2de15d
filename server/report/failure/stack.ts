// Which frames of a stack are the project's own, and where its code threw.

import { relative } from 'node:path';
import { isInside } from '../../base/disk';
import { isInVendor } from '../../index/project-code';
import type { Frame, Result } from '../../model/result';
import type { Project } from '../../project/project';

function isOwn(project: Project, { file }: Frame): boolean {
  const path = isInside(project.root, file) ? relative(project.root, file) : file;
  return !/(?:^|[\\/])vendor[\\/]|^phar:|\.phar(?:$|[\\/])/.test(path) && !isInVendor(project, file);
}

export function isSameLine(a: Frame, b: Frame | undefined): boolean {
  return a.file === b?.file && a.line === b.line;
}

/** Both lists have the innermost frame first, and each line once. */
export function splitStack(project: Project, stack: readonly Frame[]): { own: Frame[]; packages: Frame[] } {
  const frames = [...new Map(stack.map((frame) => [`${frame.line} ${frame.file}`, frame])).values()];
  const own = frames.filter((frame) => isOwn(project, frame));
  return { own, packages: frames.filter((frame) => !own.includes(frame)) };
}

export interface ThrownException {
  message: string;
  /** The innermost line of the project's own code. */
  frame: Frame;
}

/** The exceptions of a result that came from outside the line that it is shown on. The root cause is first. */
export function throwsOf(project: Project, result: Result): ThrownException[] {
  const exceptions = [...(result.status === 'errored' ? [result] : []), ...(result.causes ?? [])];
  const throws = exceptions.reverse().flatMap(({ message, stack }) => {
    const frame = stack.find((one) => isOwn(project, one));
    return frame && !isSameLine(frame, result.location) ? { message, frame } : [];
  });
  return throws.filter(({ frame }, index) => throws.findIndex((other) => isSameLine(frame, other.frame)) === index);
}
