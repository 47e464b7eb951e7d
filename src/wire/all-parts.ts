// Importing this provides every part, in a way that bundlers can follow.
import { deflate, gzip, Inflate } from 'pako';
import { BinaryToJson } from './convert/direct/binary-to-json.js';
import { JsonToBinary } from './convert/direct/json-to-binary.js';
import { csvFormat } from './csv/csv-format.js';
import { CsvTarget } from './csv/csv-target.js';
import { findLayout } from './csv/layout.js';
import { dumpReader } from './listing/dump-reader.js';
import { hexReader } from './listing/hex-reader.js';
import { listingWriter } from './listing/listing-writer.js';
import { provideParts } from './parts.js';
import { BlockYamlWriter } from './yaml/block-writer.js';
import { parseYamlSpan } from './yaml/yaml-parser.js';

/** @internal */
export const ALL_PARTS = {
  pako: { deflate, gzip, Inflate },
  './convert/direct/binary-to-json.js': { BinaryToJson },
  './convert/direct/json-to-binary.js': { JsonToBinary },
  './csv/csv-format.js': { csvFormat },
  './csv/csv-target.js': { CsvTarget },
  './csv/layout.js': { findLayout },
  './listing/dump-reader.js': { dumpReader },
  './listing/hex-reader.js': { hexReader },
  './listing/listing-writer.js': { listingWriter },
  './yaml/block-writer.js': { BlockYamlWriter },
  './yaml/yaml-parser.js': { parseYamlSpan },
};

provideParts(ALL_PARTS);
