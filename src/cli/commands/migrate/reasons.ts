/** Why a read stays as it is, and what to do about it. The keys are the `reason` of the JSON report. */
export const REASONS = {
  computed: ['The name is computed at run time.', 'Declare each name, and look it up in objenv.vars.'],
  whole: ['The whole of process.env is used.', 'Pass objenv.vars if the receiver needs only declared names.'],
  presence: ['It tests whether the name is in process.env.', 'Compare the value with undefined, and run this again.'],
  written: ['The app or its build sets this name.', 'Make the value a setting, and stop writing to process.env.'],
  branch: ['It branches on the environment.', 'Add a setting named after the behaviour, and override it.'],
  steering: ['This name chooses the class.', 'Use this.context.name inside a setting.'],
  system: ['The system or the package manager sets this name.', 'Keep it on process.env.'],
  browser: ['A bundler may send this code or value to the browser.', 'Pass the value down from server code.'],
  edge: ['Next.js may run this outside Node.', 'Keep it on process.env.'],
  tool: ['A tool loads this as its own configuration.', 'Keep it on process.env.'],
  'other-package': ['The file belongs to another package.', "Run this in that package's folder."],
  language: [
    'The file cannot import the classes, which are in another language or module system.',
    'Convert the file, and run this again.',
  ],
  encoding: ['The file is not UTF-8.', 'Save it as UTF-8, and run this again.'],
  'name-taken': ['The name objenv means something else in this file.', 'Rename that, and run this again.'],
  cycle: ['The classes or their index file import this file.', 'Move the read into a setting.'],
  alias: ['It is read through a local name.', 'Remove that name, write process.env.NAME, and run this again.'],
  pattern: ['The destructuring cannot move as a whole.', 'Read the name on a line of its own, and run this again.'],
  typed: [
    'A cast, an annotation or NodeJS.ProcessEnv gives it another type.',
    'Remove that type and run this again, or declare the variable by hand.',
  ],
  'always-set': [
    'NodeJS.ProcessEnv says that this name is always set, and nothing checks that.',
    'Declare it in AppEnvironment as v.string(), without optional(), and run this again.',
  ],
  declared: [
    'The classes declare this name, and would give another value.',
    'Use objenv.vars by hand, or change the declaration to match.',
  ],
  required: [
    'The classes require variables, and this file may run without them, as in a script or a unit test.',
    'If it always has them, import the index file in it, and run this again.',
  ],
  'other-file': [
    "The index file would take this name from a .env file, and not as the app's loader does.",
    'Check the value with "objenv show", and use objenv.vars by hand.',
  ],
  'loader-option': ['It decides how the .env files are loaded.', 'Keep it for as long as the loader stays.'],
  'before-loader': [
    'Code here, or loaded after it, reads a variable before the .env files are loaded.',
    "Load the files in the entry file's first import, and run this again.",
  ],
  loader: [
    'process.env is filled in a way that the index file cannot repeat.',
    'Load the files in one way, at the top level of a file, and run this again.',
  ],
} as const satisfies Record<string, readonly [cause: string, nextStep: string]>;

export type Reason = keyof typeof REASONS;
