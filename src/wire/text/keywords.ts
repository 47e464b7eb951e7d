// A quick test that rules out most words before a regular expression has to.

const LOWER_CASE = 0x2020;
const pairOf = (word: string): number => word.charCodeAt(0) | (word.charCodeAt(1) << 8);
const [NULL, TRUE, FALSE, NAN, INFINITY] = ['null', 'true', 'false', 'nan', 'infinity'].map(pairOf);

/** False if these bytes are none of the words that YAML or Java reads as a null, a boolean or a float. */
export function mayBeKeyword(data: Uint8Array, start: number, end: number): boolean {
  const length = end - start;
  if (length < 3 || length > 8) return false;
  const pair = data[start] | (data[start + 1] << 8) | LOWER_CASE;
  if (length === 4) return pair === NULL || pair === TRUE;
  return pair === (length === 3 ? NAN : length === 5 ? FALSE : INFINITY);
}
