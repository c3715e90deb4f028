import assert from 'node:assert/strict';
import { join } from 'node:path';
import { CONTENDERS, SUPPORT_FILES, VARIABLES } from './contenders.mjs';
import { FORMATS, load, lowerQuartiles, node, write } from './harness.mjs';

export const EXPECTED = Object.fromEntries(VARIABLES.map(({ name, value }) => [name, value]));
const DOTENV = { ours: '', variant: '', floor: 'process.loadEnvFile();' };

export function program({ imports, code, role }, extension, fromFile, isSecond = false) {
  const dotenv = fromFile
    ? (DOTENV[role] ?? `${load('default:dotenv', 'dotenv', extension)} dotenv.config({ quiet: true });`)
    : '';
  return `
    const heap = () => (globalThis.gc ? (gc(), process.memoryUsage().heapUsed) : 0);
    ${isSecond ? load('other', 'other-package', extension) : ''}
    process.hrtime.bigint();
    const [before, started] = [heap(), process.hrtime.bigint()];
    ${dotenv}
    ${Object.entries(imports)
      .map(([binding, name]) => load(binding, name, extension))
      .join('\n')}
    ${code}
    const milliseconds = Number(process.hrtime.bigint() - started) / 1e6;
    const kilobytes = (heap() - before) / 1024;
    console.log(JSON.stringify({ milliseconds, kilobytes, values: { ...values } }));`;
}

export function measureStartUp(root) {
  const dotenvFile = VARIABLES.map(({ name, value }) => `${name}=${value}\n`).join('');
  // A deployment reads .env only if that file names it.
  write(root, {
    ...SUPPORT_FILES,
    'plain/.git/HEAD': '',
    'dotenv/.git/HEAD': '',
    'dotenv/.env': `APP_ENV=production\n${dotenvFile}`,
  });
  // An isolated class reads .env.production, which it finds from its own package.
  write(root, { 'plain/app/package.json': { name: 'app' }, 'dotenv/app/package.json': { name: 'app' } });
  write(root, { 'dotenv/app/.env.production': dotenvFile });
  const table = Object.fromEntries(CONTENDERS.map(({ name }) => [name, {}]));
  const results = [];

  for (const [work, folder, unit, isSecond] of [
    ['Start-up', 'plain', 'milliseconds'],
    // Node's first export map costs about 3 ms, which a real app has mostly paid already.
    ['Start-up after another package', 'plain', 'milliseconds', true],
    ['Start-up from .env', 'dotenv', 'milliseconds'],
    ['Heap', 'plain', 'kilobytes'],
  ]) {
    for (const [format, extension] of Object.entries(FORMATS)) {
      const env = {
        NODE_ENV: 'production',
        NODE_CONFIG_DIR: join(root, 'config'),
        ...(folder === 'plain' && EXPECTED),
      };
      const figures = lowerQuartiles(
        CONTENDERS.map((contender, index) => {
          const cwd = join(root, folder, contender.hasPackage ? 'app' : '');
          write(cwd, {
            [`${index}.${extension}`]: program(contender, extension, folder === 'dotenv', isSecond),
          });
          return () => {
            const result = JSON.parse(
              node(cwd, [...(unit === 'kilobytes' ? ['--expose-gc'] : []), `${index}.${extension}`], env),
            );
            assert.deepEqual(result.values, EXPECTED, contender.name);
            return result[unit];
          };
        }),
        unit === 'kilobytes' ? 5 : undefined,
      );

      CONTENDERS.forEach(
        ({ name }, index) =>
          (table[name][
            `${isSecond ? 'second ' : ''}${{ plain: '', dotenv: '.env ' }[folder]}${format} ${unit === 'kilobytes' ? 'kB' : 'ms'}`
          ] = +figures[index].toFixed(unit === 'kilobytes' ? 0 : 2)),
      );
      const of = (role) => figures.filter((_, index) => CONTENDERS[index].role === role);
      const best = Math.min(...of(undefined));
      results.push({
        work: `${work}, ${format}`,
        measured: of('ours')[0] / best,
        unit: `× ${CONTENDERS[figures.indexOf(best)].name}`,
      });
    }
  }
  console.table(table);
  return results;
}
