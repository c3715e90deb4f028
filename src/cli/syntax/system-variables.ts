const SYSTEM_NAMES = [
  ...['PATH', 'HOME', 'PWD', 'SHELL', 'TERM', 'USER', 'LOGNAME', 'LANG', 'TMPDIR', 'NODE_OPTIONS', 'NODE_PATH'],
  ...['PATHEXT', 'USERPROFILE', 'APPDATA', 'LOCALAPPDATA', 'PROGRAMFILES', 'SYSTEMROOT', 'COMSPEC', 'TEMP', 'TMP'],
];

/** The system, Node or the package manager sets these, so they are not the app's to declare. */
export function isSystemVariable(name: string): boolean {
  return SYSTEM_NAMES.includes(name.toUpperCase()) || /^(?:XDG_|LC_|npm_)/.test(name);
}
