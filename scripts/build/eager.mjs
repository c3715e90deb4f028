// V8 scans a function once when its file loads, and parses it again on its first call. A function in parentheses is
// compiled at once instead, so this puts them around the functions that every start calls.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parse } from '@babel/parser';

const smallStart = (entry) => `const { bindEnvironment, Environment, v } = require(${JSON.stringify(entry)});
class Production extends Environment.withVariables({
  NAME: v.string(), PORT: v.port(), DEBUG: v.boolean(), DATABASE_URL: v.url(), API_KEY: v.string().secret(),
}) {}
bindEnvironment({ environments: { Production } });`;

const VALUES = {
  NAME: 'shop',
  PORT: '80',
  DEBUG: 'false',
  DATABASE_URL: 'postgres://db/shop',
  API_KEY: 'Zq8vN2mR7tLp',
};

/** The names of the functions that a small app calls in a CommonJS build, by V8's own coverage. */
export function functionsOfEveryStart(entry) {
  const cwd = mkdtempSync(join(tmpdir(), 'objenv-build-'));
  try {
    const env = { ...VALUES, NODE_ENV: 'production', NODE_V8_COVERAGE: cwd };
    execFileSync(process.execPath, ['-e', smallStart(resolve(entry))], { cwd, env });
    const { result } = JSON.parse(readFileSync(join(cwd, readdirSync(cwd)[0]), 'utf8'));
    const { functions } = result.find(({ url }) => url.endsWith(entry));
    return new Set(functions.filter(({ ranges }) => ranges[0].count).map(({ functionName }) => functionName));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** Turns these top-level functions into variables. They move to the top, since a variable's value is not hoisted. */
export function compileEagerly(path, names) {
  const code = readFileSync(path, 'utf8');
  const { directives, body } = parse(code, { sourceType: 'unambiguous' }).program;
  const textOf = ({ start, end }) => code.slice(start, end);
  const eager = body.filter((node) => node.type === 'FunctionDeclaration' && names.has(node.id.name));
  const statements = [
    ...directives.map(textOf),
    ...eager.map((node) => `var ${node.id.name} = (${textOf(node).replace(` ${node.id.name}(`, ' (')});`),
    ...body.filter((node) => !eager.includes(node)).map(textOf),
  ];
  writeFileSync(path, statements.join('\n'));
}
