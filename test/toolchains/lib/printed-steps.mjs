// Adds the lines that `objenv init` printed to a project, as a reader would who does just what they say.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeFiles } from './project.mjs';

/** For each comment that names a place, the text that the lines go after. */
const PLACES = {
  'In <head>': /<head>/,
  'In <Head>': /<Head>/,
  'In the configuration': /export default \{/,
  'First in the layout, which must be async': /export default async function .*\{$/m,
  'After App, or the pages would be prerendered': /^\}$/m,
};

function withLines(text, lines) {
  const [top, ...placed] = lines.split(/^\/\/ (.*):\n/m);
  for (let index = 0; index < placed.length; index += 2) {
    const place = PLACES[placed[index]];
    assert(place?.test(text), `There is no place for "${placed[index]}" in:\n${text}`);
    text = text.replace(place, (found) => `${found}\n${placed[index + 1]}`);
  }
  // An Astro file's code goes in its front matter.
  return text.replace(/^(?:---\n)?/, (opening) => opening + top);
}

function withScript(text, line) {
  const manifest = JSON.parse(text);
  return { ...manifest, scripts: { ...manifest.scripts, ...JSON.parse(`{${line}}`) } };
}

/** `runCommand` runs a command that a step says will write its file. */
export async function followSteps(cwd, printed, runCommand) {
  const steps = [...printed.matchAll(/^In ([^\s,]+)(?:, which "(.*)" writes)?:\n((?: {2}.*\n)+)/gm)];
  assert(steps.length, printed);
  for (const [, path, command, indented] of steps) {
    if (command) await runCommand(command);
    const text = existsSync(join(cwd, path)) ? readFileSync(join(cwd, path), 'utf8') : '';
    const edit = path === 'package.json' ? withScript : withLines;
    writeFiles(cwd, { [path]: edit(text, indented.replace(/^ {2}/gm, '')) });
  }
}
