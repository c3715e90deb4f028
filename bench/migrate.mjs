import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { medians, write } from './harness.mjs';

const FILES = 2000;

/** Every file has reads to move, which is the most work that a file can be. */
function sourceFile(index) {
  const functions = Array.from(
    { length: 12 },
    (_, step) => `
// Totals one kind of order.
export function total${step}(orders: { price: number; count: number }[], rate: number): number {
  if (rate < 0) throw new RangeError(\`The rate is negative: \${rate}\`);
  const kept = orders.filter((order) => order.count > ${step});
  return kept.reduce((sum, { price, count }) => sum + price * count * rate, 0);
}
`,
  );
  const reads = `export const limit = Number(process.env.LIMIT_${index % 50}) || base;\nexport const host = process.env.HOST;\n`;
  return `import { base } from '../base';\n${functions.join('')}${reads}`;
}

export function measureMigrate(root) {
  const cli = join(root, 'node_modules/objectified-environments/dist/cli.js');
  const app = join(root, 'old-app');
  const sources = Array.from({ length: FILES }, (_, index) => [`src/${index % 20}/${index}.ts`, sourceFile(index)]);
  const files = {
    'package.json': {},
    'tsconfig.json': {},
    'src/base.ts': 'export const base = 1;\n',
    ...Object.fromEntries(sources),
  };

  function timed(...parameters) {
    return () => {
      rmSync(app, { recursive: true, force: true });
      write(app, files);
      const started = performance.now();
      execFileSync(process.execPath, [cli, ...parameters], { cwd: app, stdio: ['ignore', 'ignore', 'inherit'] });
      return performance.now() - started;
    };
  }

  const [extract, shown, written] = medians(
    [timed('extract'), timed('migrate'), timed('migrate', '--write', '--allow-dirty')],
    3,
  );
  const row = (work, time) => ({
    work,
    measured: time / extract,
    unit: `× extract (${(time / 1000).toFixed(1)} s against ${(extract / 1000).toFixed(1)} s)`,
  });
  return [row(`objenv migrate, ${FILES} files`, shown), row(`objenv migrate --write, ${FILES} files`, written)];
}
