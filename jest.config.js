module.exports = {
  testMatch: ['<rootDir>/test/**/*.test.ts'],
  roots: ['<rootDir>/src', '<rootDir>/test'],
  modulePathIgnorePatterns: ['<rootDir>/test/toolchains', '<rootDir>/test/fixtures'],
  moduleNameMapper: {
    '^objectified-environments$': '<rootDir>/src/index.ts',
    '^objectified-environments/(.*)$': '<rootDir>/src/$1.ts',
  },
  transform: { '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/test/tsconfig.json' }] },
  setupFilesAfterEnv: ['<rootDir>/test/support/clean-up.ts'],
  // Most of the time goes into child processes.
  maxWorkers: '100%',
  testTimeout: 120_000,
};
