import { describe, expect, test } from '@jest/globals';
import { readFile } from '.';

async function read(content, options = {}, name = 'file.csv') {
  const warnings = [];
  const bytes = new Uint8Array(Buffer.from(content));
  const table = await readFile({ name, bytes }, options, {
    note() {},
    warn: (text) => warnings.push(text),
  });
  return { table, rows: table.rows(), warnings: warnings.join('\n') };
}
const column = async (cells, options) => {
  const { table, warnings } = await read(
    `v;n\n${cells.map((cell) => `${cell};1`).join('\n')}`,
    options,
  );
  return { values: table.column('v').values(), warnings };
};

const CLEAN =
  'city,zip,price,day\nZürich,08001,1234.5,2024-02-13\n"Oslo, NO",00150,-2,2024-03-01\n';
const ROWS = [
  { city: 'Zürich', zip: '08001', price: 1234.5, day: new Date('2024-02-13') },
  { city: 'Oslo, NO', zip: '00150', price: -2, day: new Date('2024-03-01') },
];

describe('a file as people save it gives the table of the clean one', () => {
  test.each(
    Object.entries({
      clean: CLEAN,
      'a byte order mark and CRLF': `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`,
      'old Mac line ends': CLEAN.replaceAll('\n', '\r'),
      'UTF-16': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      'UTF-16 with no mark': Buffer.from(CLEAN, 'utf16le').swap16(),
      'Windows-1252': Buffer.from(CLEAN, 'latin1'),
      'a code fence': `\`\`\`csv\n${CLEAN}\`\`\`\n`,
      'a title': `Prices\n\n${CLEAN}`,
      'a title padded by a spreadsheet': `Prices,,,\n,,,\n${CLEAN},,,\n`,
      'a footnote': `${CLEAN}\nSource: a survey\n`,
      'a footnote with no gap': `${CLEAN}Source: a survey,,,\n* Not final\n`,
      'a padded title with no gap': `Prices,,,\n${CLEAN}`,
      'comments as wide as the table': `#a,b,c,d\n# say "when, where; why, how, who\n//\n${CLEAN}`,
      'many comments': `${'# a; b\n'.repeat(150)}${CLEAN}# The end\n`,
      'columns aligned with spaces':
        'city       zip    price  day\n---------  -----  -----  ---\nZürich     08001 1234.5  2024-02-13\nOslo, NO   00150     -2  2024-03-01',
      'empty rows': CLEAN.replaceAll('\n', '\n\n'),
      'trailing delimiters': CLEAN.replaceAll('\n', ',\n'),
      padding:
        'city , zip, price, day\nZürich , 08001, 1234.5, 2024-02-13\n "Oslo, NO" , 00150, -2, 2024-03-01',
      German:
        'sep=;\ncity;zip;price;day\nZürich;08001;1.234,50 €;13.02.2024\nOslo, NO;00150;-2,00 €;01.03.2024',
      American:
        'city\tzip\tprice\tday\nZürich\t="08001"\t$1,234.50\t2/13/2024\nOslo, NO\t="00150"\t($2.00)\t3/1/2024',
      French:
        'city|zip|price|day\nZürich|08001|1\u202f234,5|13 Feb 2024\nOslo, NO|00150|−2|March 1, 2024',
    }),
  )('%s', async (_, content) => expect((await read(content)).rows).toEqual(ROWS));
});

describe('columns', () => {
  test.each([
    [
      ['9007199254740993', '1'],
      [9007199254740993n, 1],
    ],
    [
      ['NA', '1.5', '#N/A'],
      [null, 1.5, null],
    ],
    [
      ['NA', 'DE'],
      ['NA', 'DE'],
    ],
    [
      ['+4712345678', '12'],
      ['+4712345678', '12'],
    ],
    [
      ['12E3', '17'],
      ['12E3', '17'],
    ],
    [
      ['1.5e3', '17'],
      [1500, 17],
    ],
    [
      ['12.5%', '7%'],
      [0.125, 0.07],
    ],
    [
      ['$1', '€1'],
      ['$1', '€1'],
    ],
    [
      ['TRUE', 'false', ''],
      [true, false, null],
    ],
    [['2024-01-01T00:30+02:00'], [new Date('2023-12-31T22:30Z')]],
    [['1/13/2024 1:05 PM'], [new Date('2024-01-13T13:05Z')]],
  ])('%p', async (cells, values) => expect(await column(cells)).toEqual({ values, warnings: '' }));

  test.each([
    ['1.234', 'decimal', ',', 1234],
    ['1,234', 'decimal', ',', 1.234],
    ['01/02/2024', 'dateOrder', 'month first', new Date('2024-01-02')],
  ])('%s is not guessed at', async (cell, option, choice, value) => {
    expect(await column([cell])).toEqual({
      values: [cell],
      warnings: expect.stringContaining(`Set "${option}"`),
    });
    expect(await column([cell], { [option]: choice })).toEqual({ values: [value], warnings: '' });
  });

  test('one stray byte does not garble the rest', async () => {
    const { rows, warnings } = await read(
      Buffer.concat([Buffer.from('a\néüö\n'), Buffer.of(0xe9)]),
    );
    expect([rows[0].a, warnings]).toEqual(['éüö', expect.stringContaining('line 3')]);
  });

  test('one stray value is pointed out', async () => {
    expect(await column([1, '#DIV/0!'])).toEqual({
      values: [1, null],
      warnings: expect.stringContaining('row 2'),
    });
    expect((await column([1, 2, 'three', 4])).warnings).toContain('"three" in row 3');
  });

  test('a lone column with decimal commas, and a pandas index, keep their header', async () => {
    expect((await read('x\n1,5\n2,25\n')).rows).toEqual([{ x: 1.5 }, { x: 2.25 }]);
    expect((await read(',a\n0,x\n1,y\n')).table.columnNames).toEqual(['column1', 'a']);
  });

  test('options override what is detected', async () => {
    const options = {
      hasHeader: false,
      headerRow: 2,
      delimiter: 'space',
      textColumns: ['column2'],
    };
    expect((await read('a b\n1  2\n', options)).rows).toEqual([{ column1: 1, column2: '2' }]);
    const cyrillic = [0x61, 10, 0xc4, 0xe0];
    expect((await read(cyrillic)).warnings).toContain('set "encoding"');
    expect((await read(cyrillic, { encoding: 'cp1251' })).rows).toEqual([{ a: 'Да' }]);
  });
});

describe('layouts', () => {
  test.each([
    ['# x,y\n1,2\n', [{ '# x': 1, y: 2 }]],
    ['#,name\n1,a\n', [{ '#': 1, name: 'a' }]],
    [
      '#hex,name\n#f00,red\nnone,clear\n',
      [
        { '#hex': '#f00', name: 'red' },
        { '#hex': 'none', name: 'clear' },
      ],
    ],
    ['# By me, today\nname,city\nAnn,Oslo\n', [{ name: 'Ann', city: 'Oslo' }]],
    [
      '# Made up\n# year mean\n2001 1.5\n2002 1.6\n',
      [
        { year: 2001, mean: 1.5 },
        { year: 2002, mean: 1.6 },
      ],
    ],
    [
      '  a   b\n  1   x\n 10  yy\n',
      [
        { a: 1, b: 'x' },
        { a: 10, b: 'yy' },
      ],
    ],
    [
      'a   b   c\n1       x\n2   5   y\n',
      [
        { a: 1, b: null, c: 'x' },
        { a: 2, b: 5, c: 'y' },
      ],
    ],
    [
      'Our title\n\nname      n\nAnn Lee   1,234.5\nBob       2,000.1\n',
      [
        { name: 'Ann Lee', n: 1234.5 },
        { name: 'Bob', n: 2000.1 },
      ],
    ],
    ['% By me, today\na,b\n1,..\n', [{ a: 1, b: null }]],
    ['full name\nAnn Lee\n', [{ 'full name': 'Ann Lee' }]],
    ['unit price\n1 234\n', [{ 'unit price': 1234 }]],
    [
      'id,,\n1,2,3\n4,5,6\n',
      [
        { id: 1, column2: 2, column3: 3 },
        { id: 4, column2: 5, column3: 6 },
      ],
    ],
    ['Our staff,,\nname,city,pet\nAnn,Oslo,cat\n', [{ name: 'Ann', city: 'Oslo', pet: 'cat' }]],
    ['a,b\r"x\ry",1\r', [{ a: 'x\ry', b: 1 }]],
    [
      'a,b,c\n1,..,*\n..,..,**\n***,..,ns\n',
      [
        { a: 1, b: null, c: '*' },
        { a: null, b: null, c: '**' },
        { a: null, b: null, c: 'ns' },
      ],
    ],
  ])('%j', async (content, rows) => expect((await read(content)).rows).toEqual(rows));

  test('a last row that may be a note is kept, and pointed out', async () => {
    const { rows, warnings } = await read('state,n\nA,1\nB,2\nAll counts are provisional,\n');
    expect([rows.length, warnings]).toEqual([
      3,
      expect.stringContaining('Line 4 looks like a note'),
    ]);
  });

  test("a spreadsheet's serial dates are converted on request", async () => {
    const content = 'OrderDate,n\n45352,45352\n';
    expect((await read(content)).warnings).toContain('set "dateOrder" to "serial number"');
    expect((await read(content, { serialDates: true })).rows).toEqual([
      { OrderDate: new Date('2024-03-01'), n: 45352 },
    ]);
  });
});

describe('broken files', () => {
  test.each([
    ['a,b\n1,2\n3,"x\n5,6\n', 'Line 3 has a quote that is never closed'],
    ['a,b\n1,2\n3,4,x\n5,6\n', 'Line 3 has 3 cells, but line 1 has 2'],
  ])('%j fails with its line, or is skipped and counted', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
    const { rows, warnings } = await read(content, { skipBadRows: true });
    expect(rows).toEqual([
      { a: 1, b: 2 },
      { a: 5, b: 6 },
    ]);
    expect(warnings).toContain('skipped: 1, the first on line 3');
  });

  test('a header that lacks a name is not taken for a title', async () => {
    await expect(read('a,b\nx,2,3\ny,5,6\n')).rejects.toThrow('Line 2 has 3 cells');
  });

  test('a short row is counted, and a header alone keeps its columns', async () => {
    expect((await read('a,b,c\n1,2,3\n4,5\n')).warnings).toContain('too few cells');
    expect((await read('a,b\n')).table.columnNames).toEqual(['a', 'b']);
  });

  test('JSON errors give the line', async () => {
    await expect(read('[\n{"a": 1},\n{"a": }]', {}, 'f.json')).rejects.toThrow('Line 3');
    await expect(read('{"a": 1}\n{"a"\n', {}, 'f.jsonl')).rejects.toThrow('Line 2');
  });
});
