// The first byte of each token in Chronicle's binary format. docs/binary-format.md gives the layouts.
// Bytes under 0x80 are the integers 0 to 127, which only old versions of Java write.

export const LENGTH8 = 0x80;
export const LENGTH16 = 0x81;
export const LENGTH32 = 0x82;
export const HISTORY = 0x86;
/** From here to `LAST_DELTA` are the codes of Chronicle's commercial delta wire. */
export const FIRST_DELTA = 0x87;
export const LAST_DELTA = 0x89;
export const BYTE_ARRAY = 0x8a;
export const INT64_ARRAY = 0x8d;
export const PADDING32 = 0x8e;
export const PADDING = 0x8f;

export const FLOAT32 = 0x90;
export const FLOAT64 = 0x91;
export const HUNDREDTHS = 0x92;
export const TEN_THOUSANDTHS = 0x94;
export const MILLIONTHS = 0x96;

export const UUID = 0xa0;
export const UINT8 = 0xa1;
export const UINT16 = 0xa2;
export const UINT32 = 0xa3;
export const INT8 = 0xa4;
export const INT16 = 0xa5;
export const INT32 = 0xa6;
export const INT64 = 0xa7;
export const LOW_UINT8 = 0xa8;
export const LOW_UINT16 = 0xa9;
export const INT64_AS_HEX = 0xaf;

export const FALSE = 0xb0;
export const TRUE = 0xb1;
export const TIME = 0xb2;
export const DATE = 0xb3;
export const DATE_TIME = 0xb4;
export const ZONED_DATE_TIME = 0xb5;
export const TYPE_TAG = 0xb6;
export const LONG_FIELD = 0xb7;
export const LONG_STRING = 0xb8;
export const EVENT_NAME = 0xb9;
export const FIELD_NUMBER = 0xba;
export const NULL = 0xbb;
export const TYPE_LITERAL = 0xbc;
export const KEY_VALUE = 0xbd;
export const COMMENT = 0xbe;
export const HINT = 0xbf;

/** These two carry a length of up to `LONGEST_SHORT` in their low five bits. */
export const SHORT_FIELD = 0xc0;
export const SHORT_STRING = 0xe0;
export const LONGEST_SHORT = 31;

/** An integer beyond 64 bits is its digits as text, under the tag of the Java class that can hold it. */
export const BIG_INTEGER_TAG = 'java.math.BigInteger';

/** The event id -1 is that of a message history. */
export function nameOfNumber(number: number | bigint): string {
  return String(number) === '-1' ? 'history' : String(number);
}
