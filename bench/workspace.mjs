import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, medians, node, timed, write } from './harness.mjs';

const range = (count) => Array.from({ length: count }, (_, index) => index);

function measureCheck(root) {
  const cli = join(root, 'node_modules/objectified-environments/dist/cli.js');
  const top = join(root, 'workspace');
  const apps = range(20).map((index) => join(top, `apps/${index}`));
  write(top, { 'package.json': { workspaces: ['apps/*'] }, '.git/HEAD': '' });
  for (const app of apps) {
    cpSync(join(CHECKOUT, 'examples/shop'), app, { recursive: true });
    write(app, { 'package.json': {} });
  }
  const inEach = () => apps.reduce((sum, app) => sum + timed(app, [cli, 'check'])(), 0);
  const [atRoot, oneByOne] = medians([timed(top, [cli, 'check']), inEach], 3);
  const unit = `× in each (${(atRoot / 1000).toFixed(1)} s against ${(oneByOne / 1000).toFixed(1)} s)`;
  return { work: 'objenv check at the root of 20 apps', measured: atRoot / oneByOne, unit };
}

/** Each part has five variables and five settings, and the app overrides one setting of each. */
function partsProgram(count) {
  const part = (index) => `export abstract class Part${index} extends Environment.withVariables({
    ${range(5).map((step) => `V${index}_${step}: v.integer().default(1)`)}
  }) { ${range(5)
    .map((step) => `s${index}_${step}(): number { return this.vars.V${index}_${step}; }`)
    .join('\n')} }`;
  return `import { Environment, v } from 'objectified-environments';
    ${range(count).map(part).join('\n')}
    export class App extends Environment.including(${range(count).map((index) => `Part${index}`)}).withVariables({ PORT: v.port() }) {
      ${range(count)
        .map((index) => `override s${index}_0(): number { return super.s${index}_0() + this.vars.V${index}_1; }`)
        .join('\n')}
    }`;
}

/** A chain of classes, each of which adds five variables and a setting. */
function hierarchyProgram(depth) {
  const level = (index) => `export class C${index} extends ${index ? `C${index - 1}` : 'Environment'}.withVariables({
    ${range(5).map((other) => `V${index}_${other}: v.integer().default(1)`)}
  }) { s${index}(): number { return this.vars.V${index}_0 + this.vars.V0_1; } }`;
  return `import { Environment, v } from 'objectified-environments';\n${range(depth).map(level).join('\n')}`;
}

function measureTypes(root, what, program, size) {
  const compilerOptions = {
    module: 'nodenext',
    lib: ['es2022'],
    types: [],
    strict: true,
    skipLibCheck: true,
    declaration: true,
    outDir: 'out',
  };
  const [few, many] = medians(
    [3, size].map((count) => {
      const folder = join(root, `${what}-${count}`);
      write(folder, { 'app.ts': program(count), 'tsconfig.json': { compilerOptions } });
      const parameters = [join(CHECKOUT, 'node_modules/typescript/bin/tsc'), '--extendedDiagnostics'];
      return () => Number(/Check time: +([\d.]+)/.exec(node(folder, parameters))[1]);
    }),
    5,
  );
  return {
    work: `Type-checking ${size} ${what}`,
    measured: many / few,
    unit: `× 3 ${what} (${many} s against ${few} s)`,
  };
}

export function measureWorkspace(root) {
  return [
    measureCheck(root),
    measureTypes(root, 'parts', partsProgram, 30),
    measureTypes(root, 'levels', hierarchyProgram, 10),
    measureTypes(root, 'levels', hierarchyProgram, 30),
  ];
}
