import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from './install.mjs';

/** The headings in docs/deployment.md whose code is run. */
export const RECIPES = {
  containers: 'Docker and Kubernetes',
  worker: 'Cloudflare Workers',
  browser: 'Browsers',
  nestjs: 'NestJS',
  nextjs: 'Next.js',
};

export const page = () => readFileSync(join(checkout, 'docs/deployment.md'), 'utf8').replaceAll('\r\n', '\n');

export function codeBlocks() {
  return page()
    .split(/^#+ /m)
    .flatMap((section) =>
      Array.from(section.matchAll(/^ *```(?:[cm]?[jt]sx?|typescript|javascript)\n(.*?)^ *```/gms), ([, code]) => ({
        heading: section.split('\n')[0],
        path: /^\/\/ (\S+\.\w+)\n/.exec(code)?.[1],
        code,
      })),
    );
}

/** The files under one heading, by the path in each block's first line. */
export function recipe(heading) {
  const blocks = codeBlocks().filter((block) => block.heading === heading);
  assert(blocks.length, `docs/deployment.md has no code under "${heading}".`);
  return Object.fromEntries(blocks.map(({ path, code }) => [path, code]));
}
