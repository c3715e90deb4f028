// What the process shows of where an app runs: a hosting platform, CI or a test runner.
import { platform } from '../base/platform';
import { THE_PROCESS } from '../sources/process';
import { textIn, type Source } from '../sources/source';

/** A variable that shows something, with the values that count if not every one does. */
interface Sign {
  readonly variable: string;
  readonly values?: readonly string[];
}

export interface PlatformSign extends Sign {
  readonly platform: string;
  /** A container may also be a CI job. */
  readonly kind: 'preview' | 'deployment' | 'container';
}

const PLATFORMS: readonly PlatformSign[] = [
  { kind: 'preview', platform: 'Vercel', variable: 'VERCEL_ENV', values: ['preview'] },
  { kind: 'preview', platform: 'Render', variable: 'IS_PULL_REQUEST', values: ['true'] },
  { kind: 'preview', platform: 'Heroku', variable: 'HEROKU_PR_NUMBER' },
  // Netlify sets CONTEXT and NETLIFY only in builds. Its functions show as Lambda's, and a preview's look the same.
  { kind: 'preview', platform: 'Netlify', variable: 'CONTEXT', values: ['deploy-preview', 'branch-deploy'] },
  { kind: 'deployment', platform: 'AWS Lambda', variable: 'AWS_LAMBDA_FUNCTION_NAME' },
  { kind: 'deployment', platform: 'Cloud Run or Knative', variable: 'K_SERVICE' },
  { kind: 'deployment', platform: 'Azure App Service', variable: 'WEBSITE_SITE_NAME' },
  { kind: 'deployment', platform: 'Render', variable: 'RENDER', values: ['true'] },
  { kind: 'deployment', platform: 'Vercel', variable: 'VERCEL_ENV', values: ['production'] },
  { kind: 'container', platform: 'Kubernetes', variable: 'KUBERNETES_SERVICE_HOST' },
  { kind: 'container', platform: 'Heroku', variable: 'DYNO' },
  { kind: 'container', platform: 'Amazon ECS', variable: 'ECS_CONTAINER_METADATA_URI_V4' },
  { kind: 'container', platform: 'Fly.io', variable: 'FLY_APP_NAME' },
  { kind: 'deployment', platform: 'Netlify', variable: 'NETLIFY', values: ['true'] },
  // RAILWAY_ENVIRONMENT is no sign, since "railway run" sets it on a laptop too.
  { kind: 'deployment', platform: 'Railway', variable: 'RAILWAY_REPLICA_ID' },
  { kind: 'container', platform: 'Cloud Run', variable: 'CLOUD_RUN_JOB' },
  { kind: 'container', platform: 'Cloud Run', variable: 'CLOUD_RUN_WORKER_POOL' },
  { kind: 'container', platform: 'Azure Container Apps', variable: 'CONTAINER_APP_NAME' },
  { kind: 'container', platform: 'Azure Container Apps', variable: 'CONTAINER_APP_JOB_NAME' },
];

/** SAM, Firebase, serverless and Netlify's command imitate a platform on a laptop, its variables included. */
const EMULATORS: readonly Sign[] = [
  { variable: 'AWS_SAM_LOCAL' },
  { variable: 'FUNCTIONS_EMULATOR' },
  { variable: 'IS_OFFLINE', values: ['true'] },
  { variable: 'IS_LOCAL', values: ['true'] },
  { variable: 'NETLIFY_LOCAL' },
  { variable: 'NETLIFY_DEV' },
];

/** Most CI systems set CI. Jenkins, Azure Pipelines, TeamCity and CodeBuild do not. */
const CI_SYSTEMS: readonly Sign[] = [
  { variable: 'CI', values: ['true', '1', 'woodpecker'] },
  { variable: 'JENKINS_URL' },
  { variable: 'TF_BUILD' },
  { variable: 'TEAMCITY_VERSION' },
  { variable: 'CODEBUILD_BUILD_ID' },
];

function shows(process: Source, { variable, values }: Sign): boolean {
  const text = textIn(process, variable)?.trim();
  return !!text && (!values || values.includes(text));
}

export function isCi(process: Source): boolean {
  return CI_SYSTEMS.some((sign) => shows(process, sign));
}

/** The hosting platform that the process runs on. An emulator is none, and nor is a CI job's container. */
export function platformIn(process: Source): PlatformSign | undefined {
  const found = PLATFORMS.find((sign) => shows(process, sign) && !(sign.kind === 'container' && isCi(process)));
  return found && !EMULATORS.some((sign) => shows(process, sign)) ? found : undefined;
}

/** Jest and Vitest set NODE_ENV=test where that is unset. */
export function setsNodeEnv(runner: string): boolean {
  return runner === 'JEST_WORKER_ID' || runner === 'VITEST';
}

/** Next.js runs app code in Jest's worker library, in its development server and in its build. */
const NEXT_WORKERS = ['NEXT_PRIVATE_WORKER', 'IS_NEXT_WORKER', 'NEXT_PHASE'];

/** Mocha sets a variable only with --parallel. It runs as its bin, or as cli.js if it has passed flags to Node. */
const MOCHA_SCRIPT = /[\\/](?:\.?bin[\\/]_?mocha(?:\.js)?|mocha[\\/]lib[\\/]cli[\\/]cli\.js)$/;

/** What shows a test runner, other than Playwright. */
export function testRunnerIn(process: Source): string | undefined {
  const variable = ['NODE_TEST_CONTEXT', 'VITEST', 'MOCHA_WORKER_ID'].find((name) =>
    shows(process, { variable: name }),
  );
  if (variable) return variable;
  if (shows(process, { variable: 'JEST_WORKER_ID' }) && !NEXT_WORKERS.some((name) => process.get(name)))
    return 'JEST_WORKER_ID';
  if (process.origin !== THE_PROCESS) return undefined;
  // "node --test" sets its variable only in its children. With no isolation, and in a global set-up, there is just the flag.
  const { flags, script } = platform.commandLine();
  return flags.includes('--test')
    ? '--test'
    : script.includes('mocha') && MOCHA_SCRIPT.test(script)
      ? 'Mocha'
      : undefined;
}

/** What shows Playwright's runner, one of its workers, or the web server that it has started. */
export function playwrightIn(process: Source): string | undefined {
  return ['PLAYWRIGHT_TEST', 'TEST_WORKER_INDEX'].find((variable) => shows(process, { variable }));
}
