// A tag's name is what follows its first `!`: `!Order` is Order, `!!set` is !set, `!<tag:x>` is <tag:x>.
import { show, WireError } from '../../bytes/wire-error.js';

export const CORE_PREFIX = 'tag:yaml.org,2002:';

/** YAML allows a value one tag, so several are joined with this. */
const JOINT = ';;';
const VERBATIM = /^<[^\s<>]+>$/;
// What YAML allows in a tag, less `%`, which is how everything else is written.
const NEEDS_ESCAPE = /[^\w#;/?:@&=+$.~*'()-]|^;|;$|;(?=;)/gu;

/** From a tag as the `yaml` package resolves it. */
export function tagName(resolved: string): string {
  if (resolved.startsWith(CORE_PREFIX)) return `!${resolved.slice(CORE_PREFIX.length)}`;
  return resolved.startsWith('!') ? resolved.slice(1) : `<${resolved}>`;
}

/** The text to write after the `!`. */
export function escapeTag(name: string, isJoined = false): string {
  if (name === '' || name === '!' || /\p{Surrogate}/u.test(name)) {
    throw new WireError('INVALID_VALUE', `${show(name)} cannot be written as a type tag`);
  }
  if (VERBATIM.test(name) && !isJoined) return name;
  return name.replace(NEEDS_ESCAPE, (character, at) => {
    if (character !== '!') return encodeURIComponent(character);
    return at === 0 && !isJoined ? character : '%21';
  });
}

/** The text to write after the `!` of a value that may have only one tag. */
export function joinTags(names: readonly string[]): string {
  return names.map((name) => escapeTag(name, names.length > 1)).join(JOINT);
}

export function splitTags(text: string): string[] {
  return VERBATIM.test(text) ? [text] : text.split(JOINT).map(unescapeTag);
}

function unescapeTag(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // Not an escape, just a percent sign.
    return text;
  }
}
