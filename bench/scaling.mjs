import { FORMATS, load, medians, node, write } from './harness.mjs';

const SMALL = 500;

// Each prepares `work` for a size N.
const WORKS = {
  variables: `
    const source = Object.fromEntries(names.map((name) => [name, '1']));
    const work = () => createEnvironment({ environments: { Development: Environment.withVariables(Object.fromEntries(names.map((name) => [name, v.integer()]))) } }, { source });`,
  'variables with a rule for each 25': `
    const rules = Object.fromEntries(names.filter((_, index) => index % 25 === 0).map((name) => [name, (vars) => vars[name] > 0]));
    const Development = Environment.withVariables(Object.fromEntries(names.map((name) => [name, v.integer().default(1)]))).withRules(rules);
    const work = () => createEnvironment({ environments: { Development } }, { source: {} });`,
  classes: `
    const users = Object.fromEntries(names.map((name) => [name + 'Development', class extends Environment {}]));
    const work = () => createEnvironment({ environments: { Development: Environment }, users }, { source: {} });`,
  'secrets to mask': `
    class Development extends Environment.withVariables({ A: v.array().secret() }) { copy = this.vars.A; }
    const instance = createEnvironment({ environments: { Development } }, { source: { A: names.map((name) => 'key-' + name).join() } });
    const work = () => JSON.stringify(instance);`,
  '.env lines': `
    const text = names.map((name, index) => name + (index % 5 ? '="some value" # note' : '=\${V1}/x')).join('\\n');
    const work = () => parseEnvFile(text);`,
};

export function measureScaling(root) {
  return Object.entries(WORKS).flatMap(([what, prepare]) =>
    Object.entries(FORMATS).map(([format, extension]) => {
      write(root, {
        [`scale.${extension}`]: `${load('{ Environment, createEnvironment, parseEnvFile, v }', 'objectified-environments', extension)}
          const names = Array.from({ length: Number(process.env.N) }, (_, index) => 'V' + index);
          ${prepare}
          const started = performance.now();
          work();
          console.log(performance.now() - started);`,
      });
      const [small, large] = medians(
        [SMALL, SMALL * 10].map((size) => () => Number(node(root, [`scale.${extension}`], { N: `${size}` }))),
        11,
      );
      return {
        work: `${SMALL * 10} ${what}, ${format}`,
        measured: large / small,
        unit: `× ${SMALL} (${small.toFixed(1)} ms)`,
      };
    }),
  );
}
