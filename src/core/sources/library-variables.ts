/**
 * The variables that well-known libraries read from `process.env` for themselves. None of them changes which code runs,
 * as NODE_OPTIONS, LD_PRELOAD or AWS_CONFIG_FILE with its credential_process would.
 */
const NAMES = [
  'TZ DEBUG NO_COLOR FORCE_COLOR HTTP_PROXY HTTPS_PROXY NO_PROXY',
  'AWS_PROFILE AWS_REGION AWS_DEFAULT_REGION AWS_ACCESS_KEY_ID AWS_SECRET_ACCESS_KEY AWS_SESSION_TOKEN',
  'GOOGLE_APPLICATION_CREDENTIALS GOOGLE_CLOUD_PROJECT AZURE_TENANT_ID AZURE_CLIENT_ID AZURE_CLIENT_SECRET',
  'PGHOST PGPORT PGDATABASE PGUSER PGPASSWORD PGSSLMODE PGAPPNAME SENTRY_DSN SENTRY_ENVIRONMENT SENTRY_RELEASE',
];
const PREFIXES = ['OTEL_', 'DD_', 'AWS_ENDPOINT_URL'];

export function isLibraryVariable(name: string): boolean {
  return (
    PREFIXES.some((prefix) => name.startsWith(prefix)) ||
    name.endsWith('_EMULATOR_HOST') ||
    NAMES.some((line) => ` ${line} `.includes(` ${name} `))
  );
}
