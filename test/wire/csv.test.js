import { expect } from 'chai';
import { Bytes, CSVWire, convert, WireType } from 'chronicle-wire-ts';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { z } from 'zod';
import { awkwardString, convertToText, emptyWire, expectWireError, warningsOf } from '../support/wires.js';

const read = (input, options) => convertToText(input, { from: 'csv', to: 'jsonl', ...options });
const write = (json, options) => convertToText(json, { from: 'jsonl', to: 'csv', ...options });

describe('reading CSV', () => {
  const clean =
    '{"name":"Zoë","zip":"01234","price":1.5,"n":7,"ok":true,"note":null}\n{"name":"a, \\"b\\"","zip":"00001","price":-0.25,"n":0,"ok":false,"note":"x"}\n';
  const rows = (d, mark = '.') => [
    `name${d}zip${d}price${d}n${d}ok${d}note`,
    `Zoë${d}01234${d}1${mark}5${d}7${d}true${d}`,
    `"a, ""b"""${d}00001${d}-0${mark}25${d}0${d}FALSE${d}x`,
  ];
  const commas = rows(',').join('\n');

  for (const [name, input] of Object.entries({
    'no last line end': commas,
    CRLF: `${rows(',').join('\r\n')}\r\n`,
    'CR alone': `${rows(',').join('\r')}\r`,
    'a byte-order mark': `\ufeff${commas}`,
    'UTF-16 with tabs': Buffer.from(`\ufeff${rows('\t').join('\r\n')}`, 'utf16le'),
    semicolons: rows(';').join('\n'),
    bars: rows('|').join('\n'),
    'decimal commas': rows(';', ',').join('\n'),
    "Excel's sep line": `sep=;\n${rows(';').join('\n')}`,
    'empty rows': `\n${rows(',').join('\n,,,,,\n\n  \n')}\n,,,,,\n`,
    'spaces around cells': rows(' , ').join('\n'),
    'empty columns at the right': `${rows(',').join(',,\n')},,\n`,
    'every cell quoted':
      '"name","zip","price","n","ok","note"\n"Zoë","01234","1.5","7","true",""\n"a, ""b""","00001","-0.25","0","false","x"\n',
  })) {
    it(`gives the clean result for ${name}, named or detected`, () => {
      for (const from of ['csv', undefined])
        expect(warningsOf(() => expect(read(input, { from })).to.equal(clean))).to.deep.equal([]);
    });
  }

  it('drops a title with a warning, which skipLines silences and strict refuses', () => {
    for (const titled of [
      `Sales, 2024\n\n${rows(';').join('\n')}`,
      `Sales,,,,,\n\n${commas}`,
      `# Sales, by day\n\n${commas}`,
    ]) {
      const warnings = warningsOf(() => expect(read(titled)).to.equal(clean));
      expect(warnings).to.have.length(1);
      expect(warnings[0]).to.match(/Sales.* is taken as a title.*line 1/);
      expect(read(titled, { strict: true, csv: { skipLines: 1 } })).to.equal(clean);
      expectWireError(() => read(titled, { strict: true }), { code: 'LOSSY', line: 1 });
    }
  });

  it('settles 1.234 by the rest of the file, or stops and says how to', () => {
    expect(read('a;b\n1,234;x\n0,5;y\n')).to.equal('{"a":1.234,"b":"x"}\n{"a":0.5,"b":"y"}\n');
    expect(warningsOf(() => expect(read('a;b\n1.234;0,5\n')).to.equal('{"a":"1.234","b":0.5}\n'))[0]).to.match(
      /"1.234" is kept as text/,
    );
    expect(expectWireError(() => read('a;b\nx;1.234\n'), { code: 'MALFORMED', line: 2, column: 3 }).message).to.match(
      /1.234 may be.*decimal/,
    );
    expect(read('a;b\nx;1.234\n', { csv: { decimal: '.' } })).to.equal('{"a":"x","b":1.234}\n');
    expect(warningsOf(() => read('a,b\n"1,5",2\n'))[0]).to.match(/"1,5" is kept as text/);
    expect(read('a,b\n"1,5",2\n', { csv: { decimal: ',' } })).to.equal('{"a":1.5,"b":2}\n');
  });

  it('keeps codes, phone numbers, quoted numbers and long integers', () => {
    expect(read('a,b,c,d,e\n007,+4412,12E3,"1",12345678901234567890\n')).to.equal(
      '{"a":"007","b":"+4412","c":"12E3","d":"1","e":12345678901234567890}\n',
    );
  });

  for (const [input, expected, pattern] of [
    ['a,b\n1,2\n1,2,3\n', { code: 'MALFORMED', line: 3 }, /header has 2 cells and this row has 3/],
    ['a,b\n1,2\n1\n', { code: 'MALFORMED', line: 3 }, /this row has 1/],
    ['a,b\n1,2\n1', { code: 'TRUNCATED', line: 3 }, /2 cells/],
    ['a,b\n1,"2\n3,4\n', { code: 'TRUNCATED', line: 2, column: 3 }, /quote/],
    ['a,b\n1,"2"x\n', { code: 'MALFORMED', line: 2 }, /after the closing quote/],
    ['a,b,a\n1,2,3\n', { code: 'MALFORMED', line: 1, column: 5 }, /"a" appears twice/],
    ['Report,2024\na,b,c\n1,2,3\n', { code: 'MALFORMED', line: 2 }, /skipLines/],
    ['price\n1,5\n2,5\n', { code: 'MALFORMED', line: 2 }, /delimiter/],
  ]) {
    it(`names the fault in ${JSON.stringify(input)}`, () =>
      expect(expectWireError(() => read(input), expected).message).to.match(pattern));
  }

  for (const [input, output, warning] of [
    ['Name;Preis, netto\nA;1,5\n', '{"Name":"A","Preis, netto":1.5}\n', /taken to be ";"; if it is ","/],
    [
      'a\tb\nx\t330.000\ny\t3.645.000\n',
      '{"a":"x","b":"330.000"}\n{"a":"y","b":"3.645.000"}\n',
      /"330.000" is kept as text/,
    ],
    ['a;b\n1.5;330.000\n', '{"a":1.5,"b":330.0}\n', /"330.000" is taken as a decimal/],
    ['Sales, Q3\nname,n\na,1\n', '{"Sales":"name","Q3":"n"}\n{"Sales":"a","Q3":1}\n', /if it is the header.*line 2/],
  ]) {
    it(`says what it guessed about ${JSON.stringify(input)}`, () => {
      expect(warningsOf(() => expect(read(input)).to.equal(output)).join()).to.match(warning);
    });
  }

  it('trusts quotes once any cell goes without', () => {
    expect(read('"a","b"\n"x",\n"12",2\n')).to.equal('{"a":"x","b":null}\n{"a":"12","b":2}\n');
  });

  it('gives an empty cell the default of its schema', () => {
    expect(WireType.CSV.fromString('a,b\n,1\n', z.object({ a: z.int().default(7), b: z.int() }))).to.deep.equal({
      a: 7,
      b: 1,
    });
  });

  it('gives JSON an array even of one row, or none', () => {
    expect(JSON.parse(read('a\n1\n', { to: 'json' }))).to.deep.equal([{ a: 1 }]);
    expect(read('a,b\n', { to: 'json' })).to.equal('[]\n');
  });

  it('reads cells as a schema asks, with their spelling', () => {
    const row = z.object({ version: z.string(), note: z.string(), n: z.int().optional(), price: z.number() });
    expect(WireType.CSV.fromString('price,version,note,n\n"8.25",1.10,,\n', row)).to.deep.equal({
      version: '1.10',
      note: '',
      price: 8.25,
    });
  });
});

describe('writing CSV', () => {
  const text = fc.oneof(
    awkwardString.map((it) => it.toWellFormed()),
    fc.stringMatching(/^['= +\-@\t;|]{0,3}[\d,.]{0,5}$/),
  );
  const cell = fc.oneof(
    text,
    fc.boolean(),
    fc.bigInt({ min: 2n ** 53n }),
    fc.maxSafeInteger(),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.constant(null),
  );
  const table = fc.uniqueArray(text, { minLength: 1, maxLength: 4 }).chain((names) =>
    fc.array(
      fc
        .tuple(...names.map(() => cell))
        .filter((cells) => cells.some((it) => it !== null))
        .map((cells) => Object.fromEntries(names.map((name, i) => [name, cells[i]]))),
      { minLength: 1, maxLength: 4 },
    ),
  );

  it('gives back any flat table, and no cell of text starts as a formula', () => {
    fc.assert(
      fc.property(table, fc.constantFrom(',', ';', '\t'), (rows, delimiter) => {
        const csv = convert(WireType.JSON_ONLY.asString(rows), {
          from: 'json',
          to: 'csv',
          strict: true,
          csv: { delimiter },
        });
        const options = delimiter === ',' ? {} : { delimiter, decimal: '.' };
        expect(WireType.JSON_ONLY.fromString(read(csv, { to: 'json', strict: true, csv: options }))).to.deep.equal(
          rows,
        );
        const cells = parse(Buffer.from(csv), { delimiter, encoding: 'latin1' }).flat();
        expect(cells).to.have.length((rows.length + 1) * Object.keys(rows[0]).length);
        expect(cells.filter((it) => /^[=+\-@\t\r]/.test(it) && !/^-[\d.]+(?:e[-+]\d+)?$/.test(it))).to.deep.equal([]);
      }),
    );
  });

  it('guards text, not numbers', () => {
    expect(write('{"=a":"=1+1","b":"-5","c":-5,"d":"@x","e":"\'+1","f":"010","g":"1"}')).to.equal(
      "'=a,b,c,d,e,f,g\n'=1+1,'-5,-5,'@x,''+1,010,\"1\"\n",
    );
  });

  it('warns of each thing that a table cannot hold', () => {
    const json = '{"o":{"@T":{"id":1}},"l":[1,"a"]}\n{"b":{"@!binary":"AQ=="}}\n';
    expect(warningsOf(() => expect(write(json)).to.equal('o.id,l,b\n1,"[1,""a""]",\n,,AQ==\n'))).to.deep.equal([
      'in CSV, the tag !T is dropped (at o, document 1)',
      'in CSV, a nested mapping becomes columns with dotted names (at o, document 1)',
      'in CSV, a sequence becomes JSON in one cell (at l, document 1)',
      'in CSV, bytes become a Base64 string (at b, document 2)',
      'in CSV, an absent field becomes null (at b, document 1)',
      'in CSV, an absent field becomes null (at ["o.id"], document 2)',
      'in CSV, an absent field becomes null (at l, document 2)',
    ]);
    expectWireError(() => write('[{"a":1},{"a":[]}]', { strict: true }), { code: 'LOSSY', path: '[1].a' });
    expectWireError(() => write('{"a":null}', { strict: true }), { code: 'LOSSY' });
    expectWireError(() => write('{"a":"\\ud83d"}', { strict: true }), { code: 'LOSSY', path: 'a' });
    expectWireError(() => write('{}', { strict: true }), { code: 'LOSSY' });
  });

  it('refuses a column that comes after the header is out, unless it is listed', () => {
    const json = `${'{"a":1}\n'.repeat(1000)}{"b":2}\n`;
    expect(expectWireError(() => write(json), { code: 'UNSUPPORTED', line: 1001 }).message).to.match(/no column "b"/);
    expect(write(json, { csv: { columns: ['b', 'a'] } })).to.match(/^b,a\n,1\n.*\n2,\n$/s);
  });
});

describe('a CSV wire', () => {
  it('makes rows of fields, documents and mappings', () => {
    const wire = emptyWire('CSV').write('a').int32(1).write('b').text('x');
    expect(wire.toString()).to.equal('a,b\n1,x\n');
    wire
      .write('a')
      .int32(2)
      .writeDocument(() => wire.write('b').text('y').write('a').int32(3));
    wire.valueOut.object([{ a: 4, b: '' }]);
    expect(wire.toString()).to.equal('a,b\n1,x\n2,\n3,y\n4,""\n');
    const rows = [];
    while (wire.readDocument(() => rows.push([wire.read('b').text(), wire.read('a').int32()])));
    expect(rows).to.deep.equal([
      ['x', 1],
      [null, 2],
      ['y', 3],
      ['', 4],
    ]);
  });

  it('moves no value to another row, and loses no row or tag', () => {
    const wire = emptyWire('CSV').dropDefault().write('a').int32(1).write('b').int32(2).write('a').int32(0);
    wire.write('b').int32(3).write('b').int32(4);
    expectWireError(() => wire.write('a').int32(5), { code: 'INVALID_USE' });
    expectWireError(() => wire.write('b').compress('gzip', 'x'.repeat(99)), { code: 'UNSUPPORTED' });
    expect(wire.toString()).to.equal('a,b\n1,2\n0,3\n,4\n');
    expectWireError(() => wire.clear().write('a').text('x').write('a').null(), { code: 'UNSUPPORTED' });
    expect(WireType.CSV.asString([{ a: 1 }, { a: 2, b: 3 }])).to.equal('a,b\n1,\n2,3\n');
  });

  it('refuses what it cannot hold, and is left as it was', () => {
    const wire = new CSVWire(Bytes.elastic(), { delimiter: ';', decimal: ',' });
    expect(() => wire.writeDocument(() => wire.write('gone').int32(1).write('b').bytes(Uint8Array.of(1)))).to.throw(
      /bytes/,
    );
    wire.write('a').float64(1.5).write('b').int32(2);
    for (const value of [{ c: 1 }, { a: [1] }, [{ a: 1 }, { a: { b: 1 } }], { a: null }]) {
      expectWireError(() => wire.valueOut.object(value), { code: 'UNSUPPORTED' });
    }
    expectWireError(() => wire.write('c').object([]), { code: 'UNSUPPORTED' });
    expect(wire.toString()).to.equal('a;b\n1,5;2\n');
  });
});
