import { Bytes } from '../../bytes/bytes.js';
import type { CsvOptions } from '../csv/csv-options.js';
import { META_DATA_COMMENT } from '../documents/text-documents.js';
import type { TokenSink } from '../format.js';
import { JsonWriter } from '../json/json-writer.js';
import { JSON_LOSSES, type Losses, YAML_LOSSES } from '../losses.js';
import { part } from '../parts.js';
import type { Warnings } from '../warnings.js';
import type { Wire } from '../wire.js';
import { BinaryWire, RawWire, TextWire } from '../wires.js';
import type { DocumentFormat } from './formats.js';

const JSON_INDENT = '  ';

/** Writes documents in one format. Between documents, the caller may take what `output` holds and clear it. */
export interface DocumentTarget {
  readonly losses: Losses;
  write(fill: (sink: TokenSink) => void, isMetaData: boolean): void;
  end?(): void;
}

export interface TargetOptions {
  readonly warnings: Warnings;
  readonly csv?: CsvOptions | undefined;
  /** Whether JSON has no white space. */
  readonly isCompact?: boolean | undefined;
  /** Whether JSON is an array even of one document, as the rows of a table are. */
  readonly isArray?: boolean | undefined;
}

export function createTarget(format: DocumentFormat, output: Bytes, options: TargetOptions): DocumentTarget {
  switch (format) {
    case 'yaml':
      return blockYamlTarget(output);
    case 'json':
      return jsonTarget(output, options);
    case 'jsonl':
      return jsonLinesTarget(output);
    case 'csv':
      return new (part('./csv/csv-target.js').CsvTarget)(output, options.csv ?? {}, options.warnings);
    case 'text':
      return wireTarget(new TextWire(output));
    case 'raw':
      return wireTarget(new RawWire(output));
    default:
      return wireTarget(new BinaryWire(output, { fieldless: format === 'fieldless' }));
  }
}

function wireTarget(wire: Wire): DocumentTarget {
  return {
    losses: wire.format.losses,
    write: (fill, isMetaData) => wire.writeDocument(() => fill(wire.format.writer), { metaData: isMetaData }),
  };
}

function blockYamlTarget(output: Bytes): DocumentTarget {
  const { BlockYamlWriter } = part('./yaml/block-writer.js');
  let isFirst = true;
  return {
    losses: YAML_LOSSES,
    write(fill, isMetaData) {
      const writer = new BlockYamlWriter();
      if (isMetaData) writer.comment(META_DATA_COMMENT);
      fill(writer);
      output.append(isFirst ? writer.toString() : `---\n${writer}`);
      isFirst = false;
    },
  };
}

function jsonLinesTarget(output: Bytes): DocumentTarget {
  const writer = new JsonWriter(output, {});
  return {
    losses: JSON_LOSSES,
    write(fill) {
      const start = output.writeAt;
      writer.startRoot(true);
      try {
        fill(writer);
      } catch (error) {
        writer.rollback(start, 0);
        throw error;
      }
      output.append(output.writeAt === start ? '{}\n' : '\n');
    },
  };
}

/** One document stands alone and several become an array, so the first is held until that is known. */
function jsonTarget(output: Bytes, { isCompact = false, isArray = false }: TargetOptions): DocumentTarget {
  const scratch = Bytes.elastic();
  const writer = new JsonWriter(scratch, { indent: isCompact ? '' : JSON_INDENT });
  const asItem = (json: string): string => (isCompact ? json : `\n${json}`.replaceAll('\n', `\n${JSON_INDENT}`));
  let count = 0;
  let isHolding = false;
  const release = (): void => void output.append(`${count === 1 ? '[' : ','}${asItem(scratch.toString())}`);
  return {
    losses: JSON_LOSSES,
    write(fill) {
      if (isHolding) release();
      isHolding = false;
      scratch.clear();
      writer.startRoot(true);
      fill(writer);
      if (scratch.writeAt === 0) scratch.append('{}');
      isHolding = ++count === 1 && !isArray;
      if (!isHolding) release();
    },
    end() {
      if (isHolding) output.write(scratch.data.subarray(0, scratch.writeAt)).append('\n');
      else output.append(count === 0 ? '[]\n' : `${isCompact ? '' : '\n'}]\n`);
    },
  };
}
