import { node, TSC } from '../support/project';

test('the type tests in this folder compile against the built declarations', () => {
  expect(node(__dirname, [TSC])).toMatchObject({ status: 0, output: '' });
});
