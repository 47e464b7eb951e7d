// A tag's name is what follows its first `!`: `!Order` is Order, `!!set` is !set, `!<tag:x>` is <tag:x>.
import { show, WireError } from '../../bytes/wire-error.js';

export const CORE_PREFIX = 'tag:yaml.org,2002:';

const VERBATIM = /^<[^\s<>]+>$/;
// What YAML allows in a tag, less `%`, which is how everything else is written.
const NEEDS_ESCAPE = /[^\w#;/?:@&=+$.~*'()-]/gu;

/** From a tag as the `yaml` package resolves it. */
export function tagName(resolved: string): string {
  if (resolved.startsWith(CORE_PREFIX)) return `!${resolved.slice(CORE_PREFIX.length)}`;
  return resolved.startsWith('!') ? resolved.slice(1) : `<${resolved}>`;
}

/** The text to write after the `!`. */
export function escapeTag(name: string): string {
  if (name === '' || name === '!' || /\p{Surrogate}/u.test(name)) {
    throw new WireError('INVALID_VALUE', `${show(name)} cannot be written as a type tag`);
  }
  if (VERBATIM.test(name)) return name;
  return name.replace(NEEDS_ESCAPE, (character, at) => {
    if (character !== '!') return encodeURIComponent(character);
    return at === 0 ? character : '%21';
  });
}

export function unescapeTag(text: string): string {
  try {
    return VERBATIM.test(text) ? text : decodeURIComponent(text);
  } catch {
    // Not an escape, just a percent sign.
    return text;
  }
}

export function secondTag(): WireError {
  return new WireError('UNSUPPORTED', 'standard YAML allows a value only one tag, and bytes take !!binary');
}
