import type { Bytes } from '../../bytes/bytes.js';
import { located } from '../../bytes/wire-error.js';
import { type Codec, codecOf } from '../codec.js';
import { copyDocument } from '../copy.js';
import type { FormatReader, RootKeys, TokenSink } from '../format.js';
import { LossWatch } from '../loss-watch.js';
import { CSV_LOSSES, type Losses, TEXT_LOSSES } from '../losses.js';
import { failAt } from '../tokens.js';
import { TreeBuilder, type TreeNode, writeChildren } from '../tree.js';
import type { Warnings } from '../warnings.js';
import { createTarget, type DocumentTarget, type TargetOptions } from './document-target.js';
import type { DocumentFormat } from './formats.js';
import { readThroughSchema } from './schema-losses.js';

interface TranscoderOptions extends Omit<TargetOptions, 'isCompact'> {
  readonly schema?: unknown;
  readonly sortKeys?: boolean | undefined;
  readonly comments?: boolean | undefined;
  readonly rootKeys: RootKeys;
}

/** A schema restores the types that text blurs, but cannot tell Base64 in a cell from text. */
const CSV_LOSSES_WITH_SCHEMA: Losses = {
  name: CSV_LOSSES.name,
  lacksTags: true,
  scalar: (kind, value, digits) => (kind === 'bytes' ? CSV_LOSSES.scalar(kind, value, digits) : undefined),
};

/** A schema reads its dates, times and UUIDs back from strings. The other losses stand, since a field may be of any kind. */
function lossesWithSchema(losses: Losses): Losses {
  const scalar: Losses['scalar'] = (kind, value, digits) =>
    TEXT_LOSSES.scalar(kind, value, digits) === undefined ? losses.scalar(kind, value, digits) : undefined;
  return { ...losses, scalar };
}

/** Writes documents in one format: through a schema if there is one, otherwise token by token. */
export class Transcoder {
  private readonly target: DocumentTarget;
  private readonly codec: Codec | undefined;
  private readonly warnings: Warnings;
  private count = 0;

  constructor(
    format: DocumentFormat,
    readonly output: Bytes,
    private readonly options: TranscoderOptions,
  ) {
    this.target = createTarget(format, output, { ...options, isCompact: options.sortKeys });
    this.codec = options.schema === undefined ? undefined : codecOf(options.schema);
    this.warnings = options.warnings;
  }

  /** @param remark a comment to put first, where the format has comments */
  write(reader: FormatReader, isMetaData: boolean, remark?: string): void {
    const { target, warnings } = this;
    const start = reader.position;
    this.countDocument();
    try {
      if (isMetaData && target.losses.lacksMetaData)
        warnings.loss(`in ${target.losses.name}, a metadata document becomes data`, {});
      target.write((sink) => {
        if (remark !== undefined) sink.comment(remark);
        this.inOrder(sink, (it) => this.move(reader, it));
      }, isMetaData);
    } catch (error) {
      throw located(
        warnings.withPath(error),
        (error as { offset?: number }).offset === undefined ? reader.placeOf(start) : {},
      );
    }
  }

  /**
   * Writes a document that comes from code, and not from other data.
   * @param hasSchema whether a schema writes it, and so can restore the types that text blurs
   */
  emit(write: (sink: TokenSink) => void, hasSchema = false): void {
    const { target, warnings } = this;
    const losses = hasSchema ? lossesWithSchema(target.losses) : target.losses;
    this.countDocument();
    const watched = (sink: TokenSink): void => {
      const watch = new LossWatch(sink, losses, warnings);
      write(watch);
      watch.finish();
    };
    try {
      target.write((sink) => this.inOrder(sink, watched), false);
    } catch (error) {
      throw warnings.withPath(error);
    }
  }

  /** Warnings name a document by its number, so one that goes straight to the output must be counted too. */
  countDocument(): void {
    this.warnings.document = ++this.count;
  }

  end(): void {
    this.target.end?.();
  }

  private inOrder(sink: TokenSink, write: (sink: TokenSink) => void): void {
    if (!this.options.sortKeys) {
      write(sink);
      return;
    }
    const builder = new TreeBuilder(sink.isText);
    write(builder);
    writeChildren(sink, sortKeys(builder.take()));
  }

  private move(reader: FormatReader, sink: TokenSink): void {
    const { codec, target, warnings } = this;
    const { comments = true } = this.options;
    if (codec === undefined) {
      const watch = new LossWatch(sink, target.losses, warnings, comments);
      copyDocument(reader, watch, this.options.rootKeys);
      watch.finish();
      return;
    }
    reader.refusesUnknown = true;
    reader.hasPassedComment = false;
    const value = readThroughSchema(reader, codec, target.losses, warnings);
    if (reader.peek() !== 'end') throw failAt(reader, 'TYPE_MISMATCH', 'the document holds more than the schema does');
    if (reader.hasPassedComment && comments) warnings.loss('through a schema, comments are dropped', {});
    codec.write(target.losses === CSV_LOSSES ? new LossWatch(sink, CSV_LOSSES_WITH_SCHEMA, warnings) : sink, value);
  }
}

/** By UTF-16 code unit, as RFC 8785 and fast-json-stable-stringify do. That library has no bigint, 1.0 or -0.0. */
function sortKeys(node: TreeNode): TreeNode {
  for (const child of node.children) sortKeys(child);
  if (node.kind === 'mapping') node.children.sort((a, b) => compare(String(a.key), String(b.key)));
  return node;
}

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}
