import { CST, Lexer } from 'yaml';
import { Bytes } from '../../bytes/bytes.js';
import { show, WireError, within } from '../../bytes/wire-error.js';
import type { Side } from '../../store/map/header.js';
import type { Codec } from '../../wire/codec.js';
import { failAt } from '../../wire/tokens.js';
import { YamlWire } from '../../wire/wires.js';
import type { CommandMap } from './open.js';

/** Text is taken as it is where the map holds strings. Anything else is read as YAML or JSON. */
export function parseArgument(
  { codecs, parts }: CommandMap,
  side: Side,
  text: string,
  codec: Pick<Codec, 'read'> = codecs[side],
): unknown {
  const isString = parts.store.header.forms[side].kind === 'string';
  try {
    if (!isString) checkNoComment(text);
    const { reader } = new YamlWire(Bytes.from(isString ? JSON.stringify(text) : text)).useNoFraming().format;
    const value = codec.read(reader);
    if (reader.peek() !== 'end') throw failAt(reader, 'MALFORMED', 'expected one value, and found more');
    return value;
  } catch (error) {
    throw within(error, side);
  }
}

/** In one line such as `order #5`, what YAML takes for a comment is most likely part of the value. */
function checkNoComment(text: string): void {
  if (!text.includes('#') || text.includes('\n')) return;
  const comment = [...new Lexer().lex(text)].find((token) => CST.tokenType(token) === 'comment');
  if (comment === undefined) return;
  throw new WireError('INVALID_VALUE', `${show(comment)} would be dropped as a YAML comment; put the text in quotes`);
}
