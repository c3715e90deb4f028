import { cases } from '../../cases/ordinary-mistakes.json';
import { expectCase } from '../../support/hierarchy';

const PRODUCTION = { APP_ENV: 'production' };
const KEY = 'Zq8vN2mR7tLp4WxK';
const SECRETS = { secretsDirectory: 'secrets' };
const five = (make) => Array.from({ length: 5 }, (_, index) => make(index));

test.each([
  ...cases,
  ...['.env.production.', '.env.production_', '#.env.production#'].map((file) => ({
    why: `${file} is not production's file`,
    process: PRODUCTION,
    files: { [file]: 'POOL_SIZE=50' },
    gives: { POOL_SIZE: 5 },
  })),
  {
    why: "production-local does not read production's local file",
    classes: { ProductionLocal: 'extends LocalEnvironment {}' },
    process: { APP_ENV: 'production-local' },
    files: { '.env.production.local': 'POOL_SIZE=50' },
    gives: { POOL_SIZE: 5 },
  },
  { why: 'A folder in place of .env', process: {}, folders: ['.env'], warns: 'is a folder' },
  {
    why: 'A folder in place of a mounted secret',
    process: PRODUCTION,
    options: SECRETS,
    folders: ['secrets/API_KEY'],
    throws: 'API_KEY is a folder',
  },
  {
    why: 'A broken .env.local stops an app whose name it might hold',
    process: {},
    files: { '.env.local': 'a note to self\n' },
    throws: '\\.env\\.local, line 1',
  },
  {
    why: "A blank hides a secret in the environment's file",
    process: { ...PRODUCTION, API_KEY: '' },
    files: { '.env.production': `API_KEY=${KEY}` },
    throws: 'API_KEY is blank, which hides its value in .env.production:1',
  },
  {
    why: 'So does one for a plain variable',
    process: { ...PRODUCTION, CACHE_URL: '' },
    files: { '.env.production': 'CACHE_URL=redis://cache.example' },
    refuses: ['CACHE_URL'],
  },
  ...['–', '…', '\u200b', '\u00a0'].map((character) => ({
    why: `A secret holds ${escape(character)}`,
    process: { ...PRODUCTION, API_KEY: `${KEY}${character}x` },
    ...('–…'.includes(character) ? { warns: 'API_KEY has a curly' } : { throws: 'API_KEY holds an invisible' }),
  })),
  { why: 'A secret may have an accent', process: { ...PRODUCTION, API_KEY: `${KEY}é` } },
  { why: 'A secret may be JSON', process: { ...PRODUCTION, API_KEY: `{"type":"account","private_key":"${KEY}"}` } },
  ...['SECRET_KEY_BASE', 'DB_PASSWORD'].map((name) => ({
    why: `${name} is surely a secret`,
    declared: `${name}: v.string()`,
    process: { ...PRODUCTION, [name]: 'changeme' },
    refuses: [name],
  })),
  {
    why: 'A name that may be a secret is warned of',
    declared: 'TOKEN_SYMBOL: v.string()',
    process: { ...PRODUCTION, TOKEN_SYMBOL: 'XXX' },
    warns: 'TOKEN_SYMBOL.*public\\(\\)',
  },
  {
    why: "A connection string that equals development's is still refused",
    declared: 'DB: v.string()',
    files: { '.env': `DB=host=db user=shop password=${KEY}` },
    process: { ...PRODUCTION, DB: `host=db user=shop password=${KEY}` },
    refuses: ['DB'],
  },
  {
    why: 'Copies of one kind get one warning',
    declared: five((index) => `URL_${index}: v.url()`).join(),
    files: { '.env': five((index) => `URL_${index}=https://api.example/${index}`).join('\n') },
    process: {
      ...PRODUCTION,
      ...Object.fromEntries(five((index) => [`URL_${index}`, `https://api.example/${index}`])),
    },
    warns: 'URL_0.*URL_4',
  },
  {
    why: 'A local constant is no field',
    classes: {
      Production: `extends ProductionEnvironment {
        bucket() { return this.mustImplement(); }
        url() {
          const bucket = this.bucket();
          return bucket;
        }
      }`,
    },
    process: PRODUCTION,
    throws: 'does not implement bucket\\(\\)',
  },
  {
    why: "Under Vitest, the app's own MODE in the process counts",
    declared: "MODE: v.string().default('worker'), DEV: v.boolean().default(false)",
    process: { NODE_ENV: 'test', VITEST: 'true', MODE: 'web', DEV: '1' },
    gives: { MODE: 'web', DEV: false },
  },
])('$why', expectCase);
