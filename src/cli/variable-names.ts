/** The library reads these itself, beside APP_ENV and NODE_ENV. */
export const OWN_VARIABLES = ['OBJENV_USER', 'OBJENV_HOST', 'OBJENV_GROUPS', 'OBJENV_VALIDATE', 'OBJENV_STORES'];

export function isSteeringVariable(name: string): boolean {
  return name === 'APP_ENV' || name === 'NODE_ENV' || OWN_VARIABLES.includes(name);
}

const SYSTEM_NAMES = [
  ...['PATH', 'HOME', 'PWD', 'SHELL', 'TERM', 'USER', 'LOGNAME', 'LANG', 'TMPDIR', 'NODE_OPTIONS', 'NODE_PATH'],
  ...['PATHEXT', 'USERPROFILE', 'APPDATA', 'LOCALAPPDATA', 'PROGRAMFILES', 'SYSTEMROOT', 'COMSPEC', 'TEMP', 'TMP'],
];

/** The system, Node or the package manager sets these, so they are not the app's to declare. */
export function isSystemVariable(name: string): boolean {
  return SYSTEM_NAMES.includes(name.toUpperCase()) || /^(?:XDG_|LC_|npm_)/.test(name);
}
