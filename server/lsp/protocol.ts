// All the server's extensions of LSP. docs/protocol.md describes each field, and a test checks that it matches this
// file.

import type { Location, MessageType, Range, TextDocumentIdentifier } from 'vscode-languageserver/node';
import type { Frame, Result, Status } from '../model/result';

/** The value of `capabilities.experimental.phptest`. `true` means the same as an empty object. */
export interface PluginCapabilities {
  events?: boolean;
  messages?: boolean;
  prints?: boolean;
  keys?: boolean;
  results?: boolean;
  folderSettings?: boolean;
  untrusted?: boolean;
}

/** The argument of the commands that take tests. With no field, it means every test. */
export interface Selection {
  uri?: string;
  line?: number;
  id?: string;
  ids?: string[];
  suite?: string | string[];
  group?: string | string[];
  namespace?: string;
  keys?: string[];
  exclude?: string[];
}

export type ShownStatus = Status | 'outdated' | 'queued' | 'running';

export interface CurrentStatus {
  status?: ShownStatus;
  isOutdated?: boolean;
}

export interface TreeRequest {
  projects?: boolean;
  key?: string;
  depth?: number;
  uris?: string[];
  hasGroups?: boolean;
  withoutStatuses?: boolean;
}

export interface TreeNode extends CurrentStatus {
  kind: 'project' | 'suite' | 'namespace' | 'file' | 'class' | 'describe' | 'test' | 'row';
  id: string;
  key: string;
  name: string;
  location?: Location;
  range?: Range;
  groups?: string[];
  headline?: string;
  hasMore?: boolean;
  children: TreeNode[];
}

export interface LineStatus extends CurrentStatus {
  line: number;
  kind: TreeNode['kind'];
}

export interface PrintedLine {
  line: number;
  label: string;
  text: string;
}

export interface FileCoverage {
  stale: boolean;
  lines: { line: number; covered: boolean }[];
}

export interface TestReference {
  id: string;
  dataSet?: string;
  nodeId: string;
  testFile: string;
  keys?: string[];
  uri?: string;
}

export interface CoveredFiles {
  tests: TestReference[];
  files: { uri: string; covered: number; lines: number; reachedBy: number[] }[];
}

export interface SentFrame extends Frame {
  uri?: string;
  function?: string;
}

export interface SentResult extends TestReference, Omit<Result, 'anchor' | 'dataSet' | 'isNotAtFault' | 'abortedBy'> {
  location?: SentFrame;
  stack: SentFrame[];
  causes?: { message: string; stack: SentFrame[] }[];
  isStopped?: boolean;
  headline?: string;
  explanation?: string;
}

export interface CurrentFailure extends TestReference, Pick<Result, 'status' | 'isOutdated' | 'location'> {
  headline: string;
}

export interface RunReference {
  runId: number;
}

export interface RunStarted extends RunReference {
  cause: 'command' | 'watch' | 'import' | 'history' | 'elsewhere';
  mode?: 'coverage' | 'debug';
}

export interface RunFinished extends RunReference {
  status: Status;
  isStopped: boolean;
  problems: string[];
  notices: string[];
  fatal?: { message: string; place: SentFrame };
  counts: Partial<Record<Status, number>>;
  summary: string;
}

interface OfDocument {
  textDocument: TextDocumentIdentifier;
}

type NoFields = Record<string, never>;

export interface Commands {
  'phptest.run': { takes: Selection; answers: RunReference };
  'phptest.runCoverage': { takes: Selection; answers: RunReference };
  'phptest.debug': { takes: Selection; answers: RunReference };
  'phptest.updateSnapshots': { takes: Selection; answers: RunReference };
  'phptest.runFailed': { takes: NoFields; answers: RunReference };
  'phptest.runAffected': { takes: NoFields; answers: RunReference };
  'phptest.runLast': { takes: NoFields; answers: RunReference | null };
  'phptest.importResults': { takes: { paths: string[] }; answers: RunReference };
  'phptest.stop': { takes: Partial<RunReference>; answers: null };
  'phptest.toggleWatch': { takes: NoFields; answers: null };
  'phptest.watch': { takes: Selection; answers: null };
  'phptest.stopWatching': { takes: NoFields; answers: null };
  'phptest.clearResults': { takes: NoFields; answers: null };
  'phptest.showOutput': { takes: NoFields; answers: { uri: string } | null };
  'phptest.showRunnerOutput': { takes: NoFields; answers: { uri: string } | null };
  'phptest.showReport': { takes: NoFields; answers: { uri: string } | null };
  'phptest.showTestOutput': { takes: Selection; answers: { uri: string } };
  'phptest.goTo': { takes: { uri: string; line: number }; answers: null };
  'phptest.applyEdit': { takes: { edit: object }; answers: null };
}

export interface Requests {
  'phptest/tests': { takes: TreeRequest | undefined; answers: TreeNode[] };
  'phptest/fileTests': { takes: OfDocument; answers: TreeNode | null };
  'phptest/names': { takes: NoFields; answers: { suites: string[]; groups: string[] } };
  'phptest/statuses': { takes: OfDocument; answers: LineStatus[] };
  'phptest/failures': { takes: NoFields; answers: CurrentFailure[] };
  'phptest/prints': { takes: OfDocument; answers: PrintedLine[] };
  'phptest/testOutput': { takes: Selection; answers: { text: string } };
  'phptest/coverage': { takes: OfDocument & { selection?: Selection }; answers: FileCoverage | null };
  'phptest/coveredFiles': { takes: Selection; answers: CoveredFiles };
  'phptest/debugConfiguration': { takes: Partial<OfDocument> | undefined; answers: object };
}

export interface Notifications {
  'phptest/runStarted': RunStarted;
  'phptest/testResult': RunReference & { results: SentResult[] };
  'phptest/output': RunReference & { text: string };
  'phptest/runFinished': RunFinished;
  'phptest/watchChanged': { watching: boolean };
  'phptest/testsQueued': RunReference & { tests: TestReference[] };
  'phptest/testsStarted': RunReference & { tests: TestReference[] };
  'phptest/runDropped': RunReference;
  'phptest/testsChanged': { uris: string[] };
  'phptest/statusesChanged': NoFields;
  'phptest/resultsOutdated': { tests: TestReference[] };
  'phptest/message': Partial<RunReference> & { type: MessageType; text: string };
}

/** Some clients complain of a notification that they do not know, so these go only to a plugin that asks for them. */
export const capabilityFor: Partial<Record<keyof Notifications, keyof PluginCapabilities>> = {
  'phptest/testsQueued': 'events',
  'phptest/testsStarted': 'events',
  'phptest/runDropped': 'events',
  'phptest/testsChanged': 'events',
  'phptest/statusesChanged': 'events',
  'phptest/resultsOutdated': 'results',
  'phptest/message': 'messages',
};

/** Each gets the command's argument as the client sent it, and checks it. */
export type CommandHandlers<Name extends keyof Commands = keyof Commands> = {
  [Command in Name]: (argument: unknown) => Commands[Command]['answers'];
};

export type RequestHandlers = {
  [Method in keyof Requests]: (params: Requests[Method]['takes']) => Requests[Method]['answers'];
};

/** Separates a test's id from a data set's name, in the id of a data set's node. */
export const dataSetSeparator = ' with data set ';

export function referenceTo({ id, dataSet, testFile }: Omit<TestReference, 'nodeId'>): TestReference {
  return { id, dataSet, testFile, nodeId: dataSet === undefined ? id : id + dataSetSeparator + dataSet };
}
