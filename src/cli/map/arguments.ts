import { Bytes } from '../../bytes/bytes.js';
import { within } from '../../bytes/wire-error.js';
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
    const { reader } = new YamlWire(Bytes.from(isString ? JSON.stringify(text) : text)).useNoFraming().format;
    const value = codec.read(reader);
    if (reader.peek() !== 'end') throw failAt(reader, 'MALFORMED', 'expected one value, and found more');
    return value;
  } catch (error) {
    throw within(error, side);
  }
}
