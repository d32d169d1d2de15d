// The LSP connection. It enforces the rules for every message: the order of the life cycle, and the URI schemes.

import {
  type Connection,
  createConnection,
  ErrorCodes,
  Message,
  type RequestMessage,
  ResponseError,
  type ResponseMessage,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { log } from '../base/log';

const slowRequestMs = 100;

type Phase = 'new' | 'serving' | 'shut down';

/** Whether a URI names a file. A document such as `git:` or `untitled:` cannot be loaded by a runner. */
export function isFileUri(uri: unknown): uri is string {
  return typeof uri === 'string' && /^file:/i.test(uri);
}

function isAboutOtherScheme(params: unknown): boolean {
  const { textDocument }: { textDocument?: { uri?: unknown } } = Object(params);
  return textDocument !== undefined && !isFileUri(textDocument?.uri);
}

function refusalIn(phase: Phase, { method }: RequestMessage): ResponseError | undefined {
  if (phase === 'shut down') return new ResponseError(ErrorCodes.InvalidRequest, 'The server has been shut down.');
  if (phase === 'new' && method !== 'initialize')
    return new ResponseError(ErrorCodes.ServerNotInitialized, 'The first request must be "initialize".');
  return undefined;
}

async function timed({ method }: RequestMessage, handle: () => void | Promise<void>): Promise<void> {
  const startedAt = performance.now();
  await handle();
  const ms = performance.now() - startedAt;
  log(ms >= slowRequestMs ? 'info' : 'debug', () => `${method} took ${ms.toFixed(1)} ms`);
}

export function connectToClient(): Connection {
  const writer = new StreamMessageWriter(process.stdout);
  let phase: Phase = 'new';
  const answer = ({ id }: RequestMessage, error?: ResponseError): Promise<void> => {
    const response: ResponseMessage = { jsonrpc: '2.0', id, ...(error ? { error: error.toJson() } : { result: null }) };
    return writer.write(response).catch(() => {});
  };
  const handleMessage = (message: Message, next: (message: Message) => void | Promise<void>): void | Promise<void> => {
    if (Message.isNotification(message)) {
      const isHeeded = message.method === 'exit' || (phase === 'serving' && !isAboutOtherScheme(message.params));
      return isHeeded ? next(message) : undefined;
    }
    if (!Message.isRequest(message)) return next(message);
    const refusal = refusalIn(phase, message);
    if (refusal || isAboutOtherScheme(message.params)) return answer(message, refusal);
    phase = message.method === 'shutdown' ? 'shut down' : 'serving';
    return timed(message, () => next(message));
  };
  for (const event of ['end', 'close']) process.stdin.on(event, () => process.exit(phase === 'shut down' ? 0 : 1));
  return createConnection(new StreamMessageReader(process.stdin), writer, { messageStrategy: { handleMessage } });
}
