// The white space around items. In TEXT it depends on where the value stands, so each place gets code of its own.
import type { MappingStyle } from '../../../wire/format.js';
import { JsonWriter } from '../../../wire/json/json-writer.js';
import { newLineAt, startsOneLine, type TextWriter } from '../../../wire/text/text-writer.js';
import { JSON_SYNTAX, type Syntax, TEXT_SYNTAX } from './syntaxes.js';

/** Deeper than this, a record is likely part of a recursive type, which would want code for every level. */
const DEEPEST_START = 8;

export interface Layout {
  /** Small, and different for each layout. */
  readonly number: number;
  readonly syntax: Syntax;
  /** Comes before each item that has this layout, and before the bracket that closes a container that has it. */
  readonly gap: string;
  /** The layout of a container's items. */
  inside(style?: MappingStyle): Layout;
}

const COMPACT_JSON: Layout = { number: 0, syntax: JSON_SYNTAX, gap: '', inside: () => COMPACT_JSON };
export const ONE_LINE: Layout = { number: 1, syntax: TEXT_SYNTAX, gap: ' ', inside: () => ONE_LINE };

function indented(depth: number): Layout {
  return {
    number: 2 + depth,
    syntax: TEXT_SYNTAX,
    gap: newLineAt(depth),
    inside: (style) => (startsOneLine(style, depth) ? ONE_LINE : indented(depth + 1)),
  };
}

const INDENTED = Array.from({ length: DEEPEST_START + 1 }, (_, depth) => indented(depth));

/** The layout of the writer's next value. Undefined where only the writer knows it. */
export function layoutOf(writer: JsonWriter | TextWriter): Layout | undefined {
  if (writer instanceof JsonWriter) return writer.isStandard ? COMPACT_JSON : undefined;
  if (writer.hasComments) return undefined;
  return writer.isOnOneLine ? ONE_LINE : INDENTED[writer.depth];
}
