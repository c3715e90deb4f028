import { DEFAULT_NAME, isLocalName, isSecondHand } from '../plan/identity';
import type { Plan } from '../plan/plan';
import type { Resolution } from '../plan/resolution';
import { wholeProcess } from '../plan/source-stack';
import { USE_APP_FILES, wouldRead } from '../reporting/unread-files';
import { textIn, type Source } from '../sources/source';
import { readSteering } from '../sources/steering';
import { fold } from '../util/names';

/** A variable that a platform sets, with the values that count if not every one does. */
type Sign = readonly [variable: string, platform: string, ...values: string[]];

interface Platforms {
  readonly previews: readonly Sign[];
  readonly deployments: readonly Sign[];
  /** CI jobs run on these too. */
  readonly containers: readonly Sign[];
}

const PLATFORMS: Platforms = {
  previews: [
    ['VERCEL_ENV', 'Vercel', 'preview'],
    ['IS_PULL_REQUEST', 'Render', 'true'],
    ['HEROKU_PR_NUMBER', 'Heroku'],
  ],
  deployments: [
    ['AWS_LAMBDA_FUNCTION_NAME', 'AWS Lambda'],
    ['K_SERVICE', 'Cloud Run or Knative'],
    ['WEBSITE_SITE_NAME', 'Azure App Service'],
    ['RENDER', 'Render', 'true'],
    ['VERCEL_ENV', 'Vercel', 'production'],
  ],
  containers: [
    ['KUBERNETES_SERVICE_HOST', 'Kubernetes'],
    ['DYNO', 'Heroku'],
    ['ECS_CONTAINER_METADATA_URI_V4', 'Amazon ECS'],
    ['FLY_APP_NAME', 'Fly.io'],
  ],
};

/** Strict classes have been released that start on these, so they only warn. A new platform goes here. */
const WARNED_PLATFORMS: Platforms = {
  previews: [['CONTEXT', 'Netlify', 'deploy-preview', 'branch-deploy']],
  deployments: [
    ['NETLIFY', 'Netlify', 'true'],
    // Not RAILWAY_ENVIRONMENT, which "railway run" sets on a laptop too.
    ['RAILWAY_REPLICA_ID', 'Railway'],
  ],
  containers: [
    ['CLOUD_RUN_JOB', 'Cloud Run'],
    ['CLOUD_RUN_WORKER_POOL', 'Cloud Run'],
    ['CONTAINER_APP_NAME', 'Azure Container Apps'],
    ['CONTAINER_APP_JOB_NAME', 'Azure Container Apps'],
  ],
};

/** These imitate a platform on a laptop, its variables included. */
const EMULATORS: readonly Sign[] = [
  ['AWS_SAM_LOCAL', 'SAM'],
  ['FUNCTIONS_EMULATOR', 'Firebase'],
  ['IS_OFFLINE', 'serverless-offline', 'true'],
  ['IS_LOCAL', 'serverless invoke local', 'true'],
  ['NETLIFY_LOCAL', "Netlify's command"],
  ['NETLIFY_DEV', "Netlify's command"],
];

const CI_SYSTEMS: readonly Sign[] = [
  ['CI', 'most CI systems', 'true', '1', 'woodpecker'],
  ['JENKINS_URL', 'Jenkins'],
  ['TF_BUILD', 'Azure Pipelines'],
  ['TEAMCITY_VERSION', 'TeamCity'],
  ['CODEBUILD_BUILD_ID', 'AWS CodeBuild'],
];

function signIn(process: Source, signs: readonly Sign[]): Sign | undefined {
  return signs.find((sign) => {
    const text = textIn(process, sign[0])?.trim();
    return text && (sign.length === 2 || sign.includes(text, 2));
  });
}

function deploymentSign(process: Source, { deployments, containers }: Platforms): Sign | undefined {
  const container = signIn(process, containers);
  const isJob = container && signIn(process, CI_SYSTEMS);
  return signIn(process, deployments) ?? (isJob ? undefined : container);
}

function unnamedOn(platforms: Platforms, { identity, options, sources: { process } }: Plan): string | undefined {
  const { raw, value } = identity.name;
  const isDefault = identity.name === DEFAULT_NAME;
  // Platforms give their previews NODE_ENV=production. Any other value is somebody's choice.
  if (options.name || (!isDefault && !(raw?.name === 'NODE_ENV' && value === 'production'))) return undefined;
  const preview = signIn(process, platforms.previews);
  const sign = preview ?? (isDefault ? deploymentSign(process, platforms) : undefined);
  if (!sign || signIn(process, EMULATORS)) return undefined;
  const [variable, platform] = sign;
  const cause = isDefault ? 'nothing names the environment' : 'only NODE_ENV names the environment';
  return `${variable} shows a ${preview ? 'preview' : 'deployment'} on ${platform}, but ${cause}, so it runs as ${value}. Set APP_ENV there, as in APP_ENV=${preview ? 'staging' : 'production'}.`;
}

export function unnamedOnPlatform({ plan }: Resolution): string | undefined {
  return unnamedOn(PLATFORMS, plan);
}

export function unnamedOnWarnedPlatform({ plan }: Resolution): string | undefined {
  return unnamedOn(WARNED_PLATFORMS, plan);
}

/** A stray file would otherwise take a server out of production without a word. */
export function nameFromFile({
  plan: {
    identity: { name },
    options,
    sources,
  },
}: Resolution): string | undefined {
  if (options.name || name.raw?.name !== 'APP_ENV' || name.raw.kind !== 'assignment') return undefined;
  const nodeEnv = readSteering(wholeProcess(sources), 'NODE_ENV')?.value;
  if (!nodeEnv || [fold(name.value), 'DEVELOPMENT'].includes(fold(nodeEnv))) return undefined;
  return `${name.origin} chooses ${name.value}, though the process has NODE_ENV=${nodeEnv}. Remove that line, or set APP_ENV in the process.`;
}

/** A local name has reached a production process by way of a loader or `objenv run`. */
export function secondHandName({ plan: { identity, options, sources } }: Resolution): string | undefined {
  const { value, raw } = identity.name;
  if (options.name || identity.isDeployed || raw?.name !== 'APP_ENV') return undefined;
  const nodeEnv = readSteering(wholeProcess(sources), 'NODE_ENV');
  if (!nodeEnv?.raw || isLocalName(nodeEnv.value)) return undefined;
  const files = sources.envFiles?.common(value) ?? [];
  if (!isSecondHand(raw, files) || isSecondHand(nodeEnv.raw, files)) return undefined;
  const start = `APP_ENV chooses ${value}, though the process has NODE_ENV=${nodeEnv.value}.`;
  return raw.kind === 'inherited'
    ? `${start} "objenv run" set it before that was known. Pass -e to say which environment you mean.`
    : `${start} A .env file has the same line, which a loader such as dotenv may have copied. Remove that line.`;
}

export function testRunElsewhere({ plan, results }: Resolution): string | undefined {
  const { name, testRun } = plan.identity;
  if (!testRun || plan.options.name) return undefined;
  const start = `${testRun.sign} shows a test run, but it runs as ${name.value}, with that environment's values.`;
  if (testRun.isNamed) return `${start} The process has NODE_ENV=development. Unset that, or set APP_ENV=test.`;
  if (plan.selectedClass) return `${start} Add "static isolated = true" to Test, or set APP_ENV=test.`;
  // Without classes, the name decides nothing but the files.
  const usesFiles = results.some(
    ({ resolved }) => resolved?.raw.kind === 'assignment' || resolved?.raw.kind === 'inherited',
  );
  return usesFiles ? `${start} Set APP_ENV=test, and put the tests' values in .env.test.` : undefined;
}

export function missedFiles({ plan }: Resolution): string | undefined {
  const files = plan.sources.missed ? wouldRead(plan.sources.missed, plan) : [];
  if (!files.length) return undefined;
  return `No .env file was found from the working directory, but the app has ${files.map(({ origin }) => origin).join(' and ')}. ${USE_APP_FILES}`;
}
