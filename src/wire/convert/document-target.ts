import { Bytes } from '../../bytes/bytes.js';
import { META_DATA_COMMENT } from '../documents/text-documents.js';
import type { TokenSink } from '../format.js';
import { JsonWriter } from '../json/json-writer.js';
import type { Wire } from '../wire.js';
import { BinaryWire, RawWire, TextWire } from '../wires.js';
import { BlockYamlWriter } from '../yaml/block-writer.js';
import type { FormatName } from './formats.js';

const JSON_INDENT = '  ';

/** Writes documents in one format. Between documents, the caller may take what `output` holds and clear it. */
export interface DocumentTarget {
  write(fill: (sink: TokenSink) => void, isMetaData: boolean): void;
  end?(): void;
}

export function createTarget(format: FormatName, output: Bytes): DocumentTarget {
  switch (format) {
    case 'yaml':
      return blockYamlTarget(output);
    case 'json':
      return jsonTarget(output);
    case 'jsonl':
      return jsonLinesTarget(output);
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
    write: (fill, isMetaData) => wire.writeDocument(() => fill(wire.format.writer), { metaData: isMetaData }),
  };
}

function blockYamlTarget(output: Bytes): DocumentTarget {
  let isFirst = true;
  return {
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
function jsonTarget(output: Bytes): DocumentTarget {
  const scratch = Bytes.elastic();
  const writer = new JsonWriter(scratch, { indent: JSON_INDENT });
  const asItem = (json: string): string => `\n${json}`.replaceAll('\n', `\n${JSON_INDENT}`);
  let first = '[]';
  let count = 0;
  return {
    write(fill) {
      scratch.clear();
      writer.startRoot(true);
      fill(writer);
      const json = scratch.toString() || '{}';
      if (++count === 1) first = json;
      else output.append(`${count === 2 ? `[${asItem(first)}` : ''},${asItem(json)}`);
    },
    end() {
      output.append(count > 1 ? '\n]\n' : `${first}\n`);
    },
  };
}
