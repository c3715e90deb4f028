// How the command's time grows with ten times the input.
import { join } from 'node:path';
import { medians, timed, write } from './harness.mjs';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** A root class with ten variables and ten settings for each developer's class. */
function classes(count) {
  const users = times(count, (index) => `User${index}Development`);
  const header = "const { bindEnvironment, Environment, v } = require('objectified-environments');";
  const subclass = (name, parent, path) =>
    `const { ${parent} } = require('${path}${parent}');\nclass ${name} extends ${parent} { setting0() { return 1; } }\nmodule.exports = { ${name} };`;
  return {
    'src/environments/AppEnvironment.js': `${header}
      class AppEnvironment extends Environment.withVariables({ ${times(count * 10, (index) => `V${index}: v.integer().default(1)`)} }) {
        ${times(count * 10, (index) => `setting${index}() { return this.vars.V${index}; }`).join('\n')}
      }
      module.exports = { AppEnvironment };`,
    'src/environments/Development.js': subclass('Development', 'AppEnvironment', './'),
    ...Object.fromEntries(
      users.map((name) => [`src/environments/users/${name}.js`, subclass(name, 'Development', '../')]),
    ),
    'src/environments/index.js': `${header}
      bindEnvironment({ environments: require('./Development'), users: { ${users.map((name) => `...require('./users/${name}')`)} } });`,
  };
}

const configMap = (index, data) => `---\nkind: ConfigMap\nmetadata: {name: map${index}}\ndata:\n${data}\n`;

const wrappedValues = (count) =>
  times(count, (index) =>
    configMap(index, `  NOTE_${index}: "${times(20, () => 'word '.repeat(15)).join('\n')}"`),
  ).join('');

const noBreakSpaces = (count) => configMap(0, `  NOTE: |\n${times(count, () => '    \u00a0a line').join('\n')}`);

function references(count) {
  const data = Object.fromEntries(times(count, (index) => [`KEY_${index}`, btoa(`value ${index}`)]));
  const env = Object.keys(data).map((key) => ({ name: key, valueFrom: { secretKeyRef: { name: 'all', key } } }));
  return [
    { kind: 'Secret', metadata: { name: 'all' }, data },
    { kind: 'Pod', metadata: { name: 'shop' }, spec: { containers: [{ name: 'web', env }] } },
  ]
    .map((resource) => `---\n${JSON.stringify(resource)}\n`)
    .join('');
}

const smallMaps = (count) => times(count, (index) => configMap(index, `  KEY_${index}: value`)).join('');

const blankLines = (count) => configMap(0, `${'\n'.repeat(count)}  KEY: value`);

const longList = (count) => `${configMap(0, '  KEY: value')}items:\n${'- item\n'.repeat(count)}`;

const reads = (count) => ({
  'app.js': times(count, (index) => `console.log(process.env.NAME_${index} || 'value');`).join('\n'),
});

const dataFile = (count) => ({
  ...reads(1),
  'data.js': `module.exports = [${times(count, (index) => `{ id: ${index} }`)}];`,
});

const checkFrom = (manifest) => (size) => [
  { ...classes(1), 'manifest.yaml': manifest(size) },
  ['check', '-e', 'development', '--from', 'manifest.yaml'],
];

/** Each gives the files and the arguments for a size, which is measured at itself and at ten times that. */
const WORKS = {
  'check, 5,000 variables in 500 classes': [50, (size) => [classes(size), ['check']]],
  'check --all, 5,000 variables in 500 classes': [50, (size) => [classes(size), ['check', '--all']]],
  'check --from, 200 ConfigMaps with a wrapped value': [20, checkFrom(wrappedValues)],
  'check --from, 5,000 references to one Secret': [500, checkFrom(references)],
  'check --from, 20,000 lines with a no-break space': [2000, checkFrom(noBreakSpaces)],
  'check --from, 20,000 ConfigMaps': [2000, checkFrom(smallMaps)],
  'check --from, 100,000 blank lines': [10_000, checkFrom(blankLines)],
  'check --from, a list of 2 MB': [30_000, checkFrom(longList)],
  'extract, beside a data file of 10 MB': [70_000, (size) => [dataFile(size), ['extract']]],
  'migrate, 5,000 reads in one file': [500, (size) => [reads(size), ['migrate']]],
};

export function measureGrowth(root) {
  const cli = join(root, 'node_modules/objectified-environments/dist/cli.js');
  return Object.entries(WORKS).map(([work, [small, prepare]], index) => {
    const measurements = [small, small * 10].map((size) => {
      const [files, parameters] = prepare(size);
      const folder = join(root, `growth-${index}-${size}`);
      write(folder, { 'package.json': {}, ...files });
      return timed(folder, ['--max-old-space-size=512', cli, ...parameters]);
    });
    const [few, many] = medians(measurements, 3);
    return { work, measured: many / few, unit: `× a tenth (${few.toFixed(0)} ms)` };
  });
}
