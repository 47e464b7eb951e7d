// Pieces of each format, for mutations to put in.

const words = (text) => text.split(' ');
const encode = (pieces) => pieces.map((piece) => Buffer.from(piece));

const SCALARS = words(
  '0 -0 -0.0 1e400 -1e-400 1e999999999 0x 0x7fffffffffffffffff 0o17 1_000 .5 5. + - .inf -.inf .nan NaN Infinity null ~ ' +
    'true FALSE 9007199254740993 0.1000000000000000055511 2024-02-30 +275760-09-14 -999999999-01-01 24:00:00 23:59:60 ' +
    '2024-02-29T23:59:59.1234567891+18:01[Nowhere] +999999999-12-31T23:59:59Z PT9999999999999999999H P-1DT.S ' +
    '00000000-0000-0000-0000-00000000000g __proto__ constructor toString then history length é 📈 \u2028 \u0085 \ufeff \0',
);
const TAGS = words(
  'Trade Shape Circle Packed Link Tick Option1 Option2 Option99 type gzip lzw java.math.BigInteger java.util.Date ' +
    'byte[] byte short int long float double !binary !null !int !float !str !set !omap !pairs !seqmap !data !atomic',
);
const ESCAPES = words('\\ \\u \\ud800 \\udc00 \\u0000 \\U00110000 \\x \\xff \\n \\"');
const LINES = ['\n', '\r', '\r\n', '\t', ' ', '"', '""', ',', ':'];
const NOT_UTF8 = [
  [0xff],
  [0xff, 0xfe],
  [0xfe, 0xff],
  [0xc0, 0x80],
  [0xed, 0xa0, 0x80],
  [0xf4, 0x90, 0x80, 0x80],
  [0xe2],
];
const HEADERS = [0, 0x40, 0x80, 0xc0].flatMap((flags) => [0, 1, 4].map((length) => [length, 0, 0, flags]));

const counted = (code, text) => [code, Buffer.byteLength(text), ...Buffer.from(text)];

export const BINARY_TOKENS = encode([
  ...Array.from({ length: 0x42 }, (_, n) => [0x80 + n]),
  ...TAGS.map((tag) => counted(0xb6, tag)),
  ...SCALARS.map((text, n) => counted([0xb8, 0xb7, 0xb9, 0xb5][n % 4], text)),
  [0x82, 0xff, 0xff, 0xff, 0x7f],
  [0x80, 0],
  [0x80, 1, 0x8a],
  [0xba, 0x81, 0],
  [0xe0],
  ...HEADERS,
  ...NOT_UTF8,
]);

export const RAW_TOKENS = encode([
  ...[...TAGS, ...SCALARS].map((text) => counted(0, text).slice(1)),
  [0x80, 0],
  ...HEADERS,
  ...NOT_UTF8,
]);

export const TEXT_TOKENS = encode([
  ...SCALARS,
  ...TAGS.map((tag) => `!${tag} `),
  ...ESCAPES,
  ...LINES,
  ...NOT_UTF8,
  ...words("{ } [ ] ' # ! !! !<> !%zz !e!x & * *a *b |+ >- |9 ? {a: [[ @ ` %"),
  ...['- ', '? ', ': ', '&a ', '&b ', '<<: ', '<<: *a\n', '*a : ', '|\n  ', '>\n  ', '\n  ', '\n- ', 'a: ', ' # c\n'],
  ...['\n---\n', '\n...\n', '--- ', '%YAML 1.1\n---\n', '%YAML 1.2\n', '%TAG ! !%\n---\n', '%TAG !e! tag:e,\n---\n'],
]);

export const JSON_TOKENS = encode([
  ...SCALARS,
  ...SCALARS.map((text) => `"${text}"`),
  ...TAGS.flatMap((tag) => [`{"@${tag}":`, `@${tag}`]),
  ...ESCAPES,
  ...LINES,
  ...NOT_UTF8,
  ...words('{ } [ ] {} [] {"a": "a":1, "@": // /* */'),
]);

export const CSV_TOKENS = encode([
  ...SCALARS,
  ...LINES,
  ...NOT_UTF8,
  ...words("; | ' = '= 1,5 1.234 1,234.5 (1) a.b ,, [1] {} sep=;\n sep=\n sep=\"\n"),
]);

export const LISTING_TOKENS = [
  ...TEXT_TOKENS,
  ...BINARY_TOKENS.map((token) => Buffer.from(token.toString('hex').replace(/../g, '$& '))),
  ...encode(['--- !!data #binary\n', '--- !!meta-data #binary\n', '--- !!not-ready-data\n', '# position: ']),
  ...encode(['........\n', 'ffffffff ', '7ffffff0 ', '00000010 ', '# EOF\n']),
];
