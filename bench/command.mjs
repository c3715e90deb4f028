import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, medians, node, write } from './harness.mjs';

const SOURCE_FILE =
  Array.from(
    { length: 12 },
    (_, index) => `
// Handles one kind of request.
export async function handle${index}(request: Request, options: { retries: number }): Promise<string[]> {
  const items = (await request.json()) as { id: string; size: number }[];
  if (options.retries > ${index}) throw new Error(\`Too many retries: \${options.retries}\`);
  return items.filter((item) => item.size > ${index}).map(({ id }) => id);
}
`,
  ).join('') + 'export const port = process.env.PORT;\n';

function timed(cwd, parameters) {
  return () => {
    const started = performance.now();
    node(cwd, parameters);
    return performance.now() - started;
  };
}

export function measureCommand(root) {
  const cli = join(root, 'node_modules/objectified-environments/dist/cli.js');
  const shop = join(root, 'shop');
  cpSync(join(CHECKOUT, 'examples/shop'), shop, { recursive: true });
  const [bare, help, check] = medians(
    [
      ['-e', '0'],
      [cli, '--help'],
      [cli, 'check'],
    ].map((parameters) => timed(shop, parameters)),
    21,
  );

  const [few, many] = medians(
    [200, 2000].map((count) => {
      write(
        root,
        Object.fromEntries(
          Array.from({ length: count }, (_, index) => [`sources-${count}/${index % 20}/${index}.ts`, SOURCE_FILE]),
        ),
      );
      return timed(root, [cli, 'extract', `sources-${count}`]);
    }),
    3,
  );

  const unit = `× node -e 0 (${bare.toFixed(0)} ms)`;
  return [
    { work: 'objenv --help', measured: help / bare, unit },
    { work: 'objenv check', measured: check / bare, unit },
    {
      work: 'objenv extract, 2000 files',
      measured: many / few,
      unit: `× 200 files (${(many / 1000).toFixed(1)} s against ${(few / 1000).toFixed(1)} s)`,
    },
  ];
}
