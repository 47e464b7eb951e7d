// A type tag is an object with the one key "@Name". Plain data has such keys too ("@types/node", "@id"),
// so a key is a tag only if it is spelled like a Java type. Where that rule would guess wrong about our
// own output, an escape marks the exception. JSON.parse sees no difference.
//
//   "@Order"        a tag              "\u0040Order"   a plain key
//   "@secret"       a plain key        "@\u0073ecret"  a tag

/** With no bound on the packages, a key of millions would overflow the matcher's stack. */
const JAVA_TYPE = /^(?:(?:[a-z_]\w*\.){0,255}[A-Z][\w$]*|![a-z]+|[\w.$]+(?:\[\])+)$/;

export const BYTES_TAG = '!binary';

export function escapeUnit(text: string): string {
  return `\\u${text.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function spellKey(name: string): string {
  const quoted = JSON.stringify(name);
  // A surrogate may yet be escaped, for Java's sake.
  const looksLikeTag = name.startsWith('@') && (isTagSpelling(quoted.slice(1, -1)) || /^@[\ud800-\udfff]/.test(name));
  return looksLikeTag ? `"\\u0040${quoted.slice(2)}` : quoted;
}

export function spellTagKey(name: string): string {
  if (JAVA_TYPE.test(name)) return `"@${name}"`;
  return `"@${escapeUnit(name)}${JSON.stringify(name.slice(1)).slice(1)}`;
}

/** @param spelling a key that starts with `@`, as it stands between its quotes */
export function isTagSpelling(spelling: string): boolean {
  return spelling.startsWith('@\\u') || JAVA_TYPE.test(spelling.slice(1));
}
