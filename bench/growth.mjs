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

/** Each gives the files and the arguments for a size, which is measured at itself and at ten times that. */
const WORKS = {
  'check, 5,000 variables in 500 classes': [50, (size) => [classes(size), ['check']]],
  'check --all, 5,000 variables in 500 classes': [50, (size) => [classes(size), ['check', '--all']]],
};

export function measureGrowth(root) {
  const cli = join(root, 'node_modules/objectified-environments/dist/cli.js');
  return Object.entries(WORKS).map(([work, [small, prepare]], index) => {
    const measurements = [small, small * 10].map((size) => {
      const [files, parameters] = prepare(size);
      const folder = join(root, `growth-${index}-${size}`);
      write(folder, { 'package.json': {}, ...files });
      return timed(folder, [cli, ...parameters]);
    });
    const [few, many] = medians(measurements, 3);
    return { work, measured: many / few, unit: `× a tenth (${few.toFixed(0)} ms)` };
  });
}
