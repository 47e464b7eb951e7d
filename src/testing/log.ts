import { located } from '../bytes/wire-error.js';
import { type KeptDocument, keepDocument } from '../methods/kept-document.js';
import { ChronicleQueue } from '../store/queue/chronicle-queue.js';
import { decodeInput } from '../wire/convert/decode-input.js';
import { DocumentSource } from '../wire/convert/document-source.js';
import type { DocumentIn } from '../wire/documents/document.js';
import { readFile, statusOfFile } from '../wire/files.js';
import { Warnings } from '../wire/warnings.js';

/** Messages that can be delivered any number of times. */
export interface Log {
  readonly path: string;
  readonly messages: readonly KeptDocument[];
}

export function keepMessages(source: DocumentIn): KeptDocument[] {
  const messages: KeptDocument[] = [];
  while (source.readDocument((wire) => messages.push(keepDocument(wire))));
  return messages;
}

/** Reads a queue's folder, or a file in any format that describes itself. */
export function readLog(path: string, encoding?: string): Log {
  const isQueue = statusOfFile(path)?.isDirectory();
  return { path, messages: isQueue ? readQueue(path) : readLogFile(path, encoding) };
}

function readQueue(path: string): KeptDocument[] {
  const queue = ChronicleQueue.open(path, { readOnly: true });
  try {
    return keepMessages(queue.createTailer());
  } finally {
    queue.close();
  }
}

function readLogFile(file: string, encoding: string | undefined): KeptDocument[] {
  const warnings = new Warnings();
  let source: DocumentSource | undefined;
  try {
    const push = decodeInput(
      { from: /\.ya?ml$/i.test(file) ? 'yaml' : undefined, encoding },
      {
        warnings,
        connect(layout) {
          source = new DocumentSource(layout, { rootKeys: 'repeatable', comments: false, warnings });
          return source.push.bind(source);
        },
      },
    );
    push(readFile(file), true);
    return keepMessages(source as DocumentSource);
  } catch (error) {
    throw located(error, { file });
  }
}
