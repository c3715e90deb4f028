import { FORMATS, load, medians, node, write } from './harness.mjs';

const OTHERS = Array.from({ length: 49 }, (_, index) => `V${index}: v.integer().default(${index})`).join(', ');
const declared = (modifier) => `
  class Development extends Environment.withVariables({ ${OTHERS}, PORT: v.port()${modifier} }) { port() { return this.vars.PORT; } }
  bindEnvironment({ environments: { Development } });`;
const SUBJECTS = [
  'class Config { constructor() { this.vars = { PORT: Number(process.env.PORT) }; } port() { return this.vars.PORT; } }\nglobalThis.objenv = new Config();',
  declared(''),
  declared('.secret()'),
];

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

export function measureReads(root) {
  return Object.entries(FORMATS).flatMap(([format, extension]) => {
    const [byHand, ...ours] = medians(
      SUBJECTS.map((subject, index) => {
        write(root, {
          [`read-${index}.${extension}`]: `${load('{ Environment, bindEnvironment, v }', 'objectified-environments', extension)}\n${subject}\n${LOOP}`,
        });
        return () => Number(node(root, [`read-${index}.${extension}`], { PORT: '3000' }));
      }),
      11,
    );
    return ['setting', 'secret'].map((what, index) => ({
      work: `Read a ${what}, ${format}`,
      measured: ours[index] / byHand,
      unit: `× hand-written (${byHand.toFixed(2)} ns)`,
    }));
  });
}
