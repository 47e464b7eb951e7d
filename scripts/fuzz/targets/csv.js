import { WireType } from 'chronicle-wire-ts';
import { driveWire } from '../drive-wire.js';
import { ROWS, written } from '../messages.js';

export { CSV_TOKENS as tokens } from '../tokens.js';

/** As spreadsheets save them. */
const TABLES = [
  'zip;price;note\r\n01234;1,5;\'=A1\r\n2;1.234;"a ""b""\r\nc"\r\n',
  '\ufeffsep=|\na|b|\n1.5|TRUE|\n\n-2e3||\n',
  'Report\n\nname\tsize\n Zürich \t1,234.5\nx\t(12.75)\n',
  '"a","b.c"\n"1","[1,2]"\n"2",""',
];

export const createSamples = () => [
  ...ROWS.map(({ schema, value }) => {
    const write = (wire) => [1, 2, 3].map(() => wire.writeDocument((row) => row.valueOut.object(value, schema)));
    return written('CSV', schema.typeName, write, { schema });
  }),
  ...TABLES.map((text, n) => ({ name: `table ${n}`, type: 'CSV', data: Buffer.from(text) })),
];

export function drive(data, sample, context) {
  context.outcomes.attempt(() => WireType.CSV.fromString(data.toString()));
  return driveWire(data, sample, context);
}
