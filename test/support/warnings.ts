/** Runs `action`, and gives the process warnings that it caused, as if it were the process's first start. */
export function warningsDuring(action) {
  const emitted = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  delete Object.values(globalThis[Symbol.for('objenv.shared')])[0].warned;
  try {
    return { result: action(), warnings: emitted.mock.calls.map(([message]) => `${message}`) };
  } finally {
    emitted.mockRestore();
  }
}
