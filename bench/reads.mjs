import { FORMATS, load, medians, node, write } from './harness.mjs';

const OTHERS = Array.from({ length: 49 }, (_, index) => `V${index}: v.integer().default(${index})`).join(', ');
const settings = (modifier = '') =>
  `Environment.withVariables({ ${OTHERS}, PORT: v.port()${modifier} }) { port() { return this.vars.PORT; } }`;
const BIND = 'bindEnvironment({ environments: { Development } });';
// Read between the reloads too, so that the compiler meets each new vars.
const RELOADS = `for (let round = 0; round < 10; round++) {
  process.env.V0 = round + 1;
  if (!(await reloadVariables()).length) throw new Error('Nothing changed.');
  spin([objenv, objenv], 1e5);
}`;
const BY_HAND =
  'class Config { constructor() { this.vars = { PORT: Number(process.env.PORT) }; } port() { return this.vars.PORT; } }\nglobalThis.objenv = new Config();';
const SUBJECTS = {
  setting: `class Development extends ${settings()} ${BIND}`,
  secret: `class Development extends ${settings('.secret()')} ${BIND}`,
  "part's setting": `class Part extends ${settings()} class Other extends Environment {} class Development extends Environment.including(Part, Other) {} ${BIND}`,
  'setting after 10 reloads': `class Development extends ${settings()} ${BIND} ${RELOADS}`,
  'secret after 10 reloads': `class Development extends ${settings('.secret()')} ${BIND} ${RELOADS}`,
};

// The instance comes out of an array, so that the compiler cannot lift the read out of the loop.
const LOOP = `
  function spin(instances, count) {
    let sum = 0;
    for (let index = 0; index < count; index++) sum = (sum + instances[index & 1].port()) | 0;
    return sum;
  }
  for (let round = 0; round < 100; round++) spin([objenv, objenv], 1e4);
  const nanoseconds = Array.from({ length: 20 }, () => {
    const started = performance.now();
    if (spin([objenv, objenv], 5e6) !== (5e6 * 3000 | 0)) throw new Error('Wrong value.');
    return (performance.now() - started) / 5;
  });
  console.log(Math.min(...nanoseconds));`;

const CLIENT = '({ size: Number(process.env.PORT) })';
const RESOURCE_BY_HAND = `class Config { #pool; pool() { return (this.#pool ??= ${CLIENT}); } }\nglobalThis.objenv = new Config();`;
const RESOURCES = {
  'built resource': `class Development extends Environment { static { defineResources(this, { pool: true }); } pool() { return ${CLIENT}; } } ${BIND}`,
};

export function measureReads(root) {
  return [
    ...compare(root, BY_HAND, SUBJECTS, LOOP),
    ...compare(root, RESOURCE_BY_HAND, RESOURCES, LOOP.replace('port()', 'pool().size')),
  ];
}

function compare(root, handWritten, subjects, loop) {
  return Object.entries(FORMATS).flatMap(([format, extension]) => {
    const [byHand, ...ours] = medians(
      [handWritten, ...Object.values(subjects)].map((subject, index) => {
        const imports = [
          load('{ Environment, bindEnvironment, defineResources, v }', 'objectified-environments', extension),
          load('{ reloadVariables }', 'objectified-environments/stores', extension),
        ];
        write(root, {
          [`read-${index}.${extension}`]: `${imports.join('\n')}\n(async () => {${subject}\n${loop}})();`,
        });
        return () => Number(node(root, [`read-${index}.${extension}`], { PORT: '3000' }));
      }),
      11,
    );
    return Object.keys(subjects).map((what, index) => ({
      work: `Read a ${what}, ${format}`,
      measured: ours[index] / byHand,
      unit: `× hand-written (${byHand.toFixed(2)} ns)`,
    }));
  });
}
