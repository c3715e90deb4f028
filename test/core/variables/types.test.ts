import { generateKeyPairSync } from 'node:crypto';
import { join } from 'node:path';
import fc from 'fast-check';
import { readVariables, v } from 'objectified-environments';
import fieldValues from '../../cases/field-values.json';
import nearMisses from '../../cases/near-misses.json';
import values from '../../cases/values.json';
import { thrownBy } from '../../support/errors';
import { folder } from '../../support/files';

const read = (declaration, text) => readVariables({ X: declaration }, { source: { X: text } }).X;

const more = [
  ...fieldValues.cases,
  ...nearMisses.cases,
  { type: 'v.email()', accept: [['zoë@shop.example', 'zoë@shop.example']], refuse: ['“a@shop.example”'] },
  { type: 'v.path()', accept: [['$Recycle.Bin', '$Recycle.Bin']], refuse: ['$HOME/a', '%TEMP%\\a', 'file:///a'] },
  { type: 'v.date()', accept: [['Thu, 31 Jan 2030', '2030-01-31T00:00:00.000Z']], refuse: ['Fri, 31 Jan 2030'] },
  { type: 'v.array()', accept: [['a\\,b', ['a,b']]], refuse: ['{a,b}', 'tools\\bin\\,lib', '[a b]'] },
  { type: 'v.json()', accept: [['1e21', 1e21]], refuse: ['1e999', '[1234567890123456789.0]'] },
  { type: 'v.url()', accept: [['redis://:pass@db', 'redis://:pass@db']], refuse: ['https://.example.com', 'x://@db'] },
  {
    type: 'v.bytes()',
    accept: [
      ['0', 0],
      ['512m', 536870912],
      ['10 B', 10],
    ],
    refuse: ['1,5mb', '9000pb', '1ib'],
  },
  {
    type: 'v.host()',
    accept: [
      ['localhost.', 'localhost.'],
      ['fe80::1%eth0', 'fe80::1%eth0'],
      ['münchen.example', 'münchen.example'],
    ],
    refuse: ['256.1.1.1', '1.2.3', '8080', '[::1]', 'a..b', '-a', '1::2::3'],
  },
  {
    type: 'v.mailbox()',
    accept: [['"Shop, Inc." <a@b.example>', '"Shop, Inc." <a@b.example>']],
    refuse: ['Shop, Inc. <a@b.example>'],
  },
  {
    type: 'v.duration()',
    accept: [
      ['PT1H30M', 5400000],
      ['P1W', 604800000],
      ['PT0.5S', 500],
    ],
    refuse: ['P', 'PT', 'P1Y'],
  },
  {
    type: 'v.url()',
    accept: [
      [
        'sqlserver://db\\one;initial catalog=a;password={p@ss/}',
        'sqlserver://db\\one;initial catalog=a;password={p@ss/}',
      ],
    ],
    refuse: ['sqlserver://db:x;a=b'],
  },
  { type: 'v.integer()', accept: [['-0', 0]], refuse: ['_1', '1_', '١٢'] },
  {
    type: 'v.duration()',
    accept: [
      ['1.1h', 3960000],
      ['1h 30 min', 5400000],
      ['2W', 1209600000],
    ],
    refuse: ['1M', '1 month', '1,5h', '1h30', 'h', '5s!'],
  },
  {
    type: 'v.time()',
    accept: [
      ['5pm', { hour: 17, minute: 0, second: 0 }],
      ['12:30 p.m.', { hour: 12, minute: 30, second: 0 }],
    ],
    refuse: ['13:00pm', '5', '24:00'],
  },
  {
    type: 'v.date()',
    accept: [
      ['2024-02-29T23:59:59.123Z', '2024-02-29T23:59:59.123Z'],
      ['Tue, 26 Mar 2019 10:00:00 GMT', '2019-03-26T10:00:00.000Z'],
      ['2024-06-01 12:00 -0530', '2024-06-01T17:30:00.000Z'],
      ['1-Sept-2020', '2020-09-01T00:00:00.000Z'],
    ],
    refuse: [
      '2023-02-29',
      '2024-13-01',
      '2024-00-10',
      '2024-01-00',
      '2024-01-015',
      '2024-01-01 25:00',
      '2024-01-01 10:00 EST',
      '1 Smarch 2020',
      '11.12.2019',
      '31/04/2030',
    ],
  },
  {
    type: 'v.url()',
    accept: [
      ['postgres://u:p@/db?host=/cloudsql/x', 'postgres://u:p@/db?host=/cloudsql/x'],
      ['mongodb+srv://u:p%40@c.example/x', 'mongodb+srv://u:p%40@c.example/x'],
      ['file:///tmp/x', 'file:///tmp/x'],
    ],
    refuse: [
      'http:/a.example',
      'http:///x',
      'http://a:99999',
      'http://:80',
      'redis://',
      'postgres://u:pa#ss@h/d',
      'user:pass@host',
      'http://a.example,http://b.example',
      'http://${HOST}/x',
    ],
  },
  { type: 'v.url().allowEmpty()', accept: [['', '']], refuse: ['x'] },
  {
    type: 'v.array().allowEmpty()',
    accept: [
      ['', []],
      ['C:\\a,D:\\', ['C:\\a', 'D:\\']],
    ],
    refuse: [
      '["a", "b",]',
      "['a']",
      '[12345678901234567890]',
      '[1, 12345678901234567890]',
      '[a,b]',
      '[1.10]',
      '[null]',
      '"a,b"',
    ],
  },
  {
    type: "v.array(v.integer().check((n) => n > 0, 'positive').transform((n) => n * 2))",
    accept: [['1,2', [2, 4]]],
    refuse: ['1,0'],
  },
  {
    type: "v.record({ keys: v.oneOf('a', 'b'), values: v.boolean() })",
    accept: [
      ['A: on', { a: true }],
      ['{"b":false}', { b: false }],
    ],
    refuse: ['c: on', 'a: on, A: off', '{a: on}'],
  },
  { type: 'v.query()', accept: [['?a=1', { a: '1' }]], refuse: ['a=1&a=2', 'a=caf%E9', '"a=1"'] },
  {
    type: 'v.json()',
    accept: [['["12345678901234567890", 0.12345678901234568]', ['12345678901234567890', 0.12345678901234568]]],
    refuse: ['{"id":1234567890123456789}'],
  },
  {
    type: "v.oneOf('m', 'M', 'kb')",
    accept: [
      ['M', 'M'],
      ['KB', 'kb'],
    ],
    refuse: ['k'],
  },
];

describe.each([...values.cases, ...more])('$type', ({ type, accept, refuse }) => {
  const declaration = new Function('v', `return ${type}`)(v);

  for (const [text, expected] of accept) {
    test(`accepts ${JSON.stringify(text)}`, () => {
      const value = read(declaration, text);
      expect(value instanceof Date ? value.toISOString() : value).toEqual(expected);
    });

    test(`takes the value of ${JSON.stringify(text)} as a default`, () => {
      const value = read(declaration, text);
      expect(read(declaration.default(value), undefined)).toEqual(value);
    });
  }

  for (const text of refuse) {
    test(`refuses ${JSON.stringify(text)}`, () => {
      expect(thrownBy(() => read(declaration, text)).issues).toEqual([expect.objectContaining({ name: 'X' })]);
    });
  }
});

test('every type but the two strings trims', () => {
  expect([
    read(v.url(), ' http://a \n'),
    read(v.hex(), ' ff '),
    read(v.path(), ' a b '),
    read(v.stringOrFalse(), ' a '),
    read(v.union(v.integer(), v.string()), ' a '),
  ]).toEqual(['http://a', 'ff', 'a b', ' a ', ' a ']);
});

test.each([
  ['file', ['file']],
  ['directory', ['directory']],
  [true, ['file', 'directory']],
  [undefined, ['file', 'directory', 'absent']],
])('path({ exists: %j })', (exists, accepted) => {
  const root = folder({ file: '', 'directory/': '' });
  const accepts = (name) => {
    let isValid = true;
    readVariables({ X: v.path({ exists }) }, { source: { X: join(root, name) }, onInvalid: () => (isValid = false) });
    return isValid;
  };
  expect(['file', 'directory', 'absent'].filter(accepts)).toEqual(accepted);
});

test.each([
  [v.record(), '__proto__: x'],
  [v.record(), '{"__proto__":"x"}'],
  [v.query(), '__proto__=x'],
  [v.json(), '{"__proto__":"x"}'],
])('__proto__ is plain data %#', (declaration, text) => {
  expect(Object.entries(read(declaration, text))).toEqual([['__proto__', 'x']]);
});

test('a megabyte of awkward text is answered by every type', () => {
  const types = [
    v.integer(),
    v.number(),
    v.port(),
    v.duration(),
    v.date(),
    v.time(),
    v.url(),
    v.email(),
    v.uuid(),
    v.hex(),
    v.json(),
    v.array(v.port()),
    v.record(),
    v.bytes(),
    v.host(),
    v.mailbox(),
    v.pem(),
  ];
  for (const unit of ['1', '1_', 'a.', ' ', 'a://a:', '@', '\\,', '?key']) {
    const text = `x${unit.repeat((1 << 20) / unit.length)}!\n!`;
    const declarations = Object.fromEntries(types.map((type, index) => [`V${index}`, type]));
    const source = Object.fromEntries(types.map((_, index) => [`V${index}`, index % 2 ? text : text.slice(1)]));
    expect(thrownBy(() => readVariables(declarations, { source })).issues.length).toBeGreaterThan(10);
  }
});

test('any date reads back from its ISO text', () => {
  fc.assert(
    fc.property(fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }), (date) => {
      expect(read(v.date(), date.toISOString())).toEqual(date);
    }),
    { seed: 1 },
  );
});

test.each([
  [v.integer(), '100mb', 'v.bytes() would'],
  [v.integer(), '1.5', 'v.number() would'],
  [v.number(), '30s', 'v.duration() would'],
  [v.array(v.integer()), '1, 2kb', 'v.bytes() would'],
  [v.email(), 'Shop <shop@b.example>', 'v.mailbox() would'],
  [v.email(), 'a@b.example, c@d.example', 'v.array(v.email())'],
  [v.port(), '\\\\.\\pipe\\app', 'v.port({ pipe: true }) would'],
  [v.url(), 'db.example', 'v.host() would'],
  [v.host(), 'https://db.example', 'v.url() would'],
])('a refusal names the type that would take the value %#', (declaration, text, hint) => {
  expect(() => read(declaration, text)).toThrow(hint);
});

test('bytes() takes a number or a text as its default', () => {
  expect([read(v.bytes().default('1kb'), ''), read(v.bytes().default(5), '')]).toEqual([1024, 5]);
});

test('pem() restores a real key, and masks it but not a public one', () => {
  const pair = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const A = pair.privateKey.export({ type: 'sec1', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'made-up' });
  const B = pair.publicKey.export({ type: 'spki', format: 'pem' }).repeat(2);
  const source = { A: A.replaceAll('\n', ' '), B: B.replaceAll('\n', '\\r\\n') };
  const vars = readVariables({ A: v.pem(), B: v.pem() }, { source });
  expect({ ...vars }).toEqual({ A, B });
  expect(vars.toJSON()).toEqual({ A: '[secret]', B });
});
