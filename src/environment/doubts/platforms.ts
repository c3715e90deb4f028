import type { Literal, Source } from '../../sources/source';
import type { Surroundings } from '../choosing/find-sources';
import type { Scene } from './warning';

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
    const text = (process.get(sign[0]) as Literal | undefined)?.text.trim();
    return text && (sign.length === 2 || sign.includes(text, 2));
  });
}

function deploymentSign(process: Source, { deployments, containers }: Platforms): Sign | undefined {
  const container = signIn(process, containers);
  const isJob = container && signIn(process, CI_SYSTEMS);
  return signIn(process, deployments) ?? (isJob ? undefined : container);
}

function unnamedOn(platforms: Platforms, { name, sources }: Surroundings): string | undefined {
  const { definition, isDefault, value } = name;
  // Platforms give their previews NODE_ENV=production. Any other value is somebody's choice.
  if (!isDefault && !(definition?.name === 'NODE_ENV' && value === 'production')) return undefined;
  const preview = signIn(sources[0]!, platforms.previews);
  const sign = preview ?? (isDefault ? deploymentSign(sources[0]!, platforms) : undefined);
  if (!sign || signIn(sources[0]!, EMULATORS)) return undefined;
  const [variable, platform] = sign;
  const cause = isDefault ? 'nothing names the environment' : 'only NODE_ENV names the environment';
  return `${variable} shows a ${preview ? 'preview' : 'deployment'} on ${platform}, but ${cause}, so it runs as ${value}. Set APP_ENV there, as in APP_ENV=${preview ? 'staging' : 'production'}.`;
}

export function unnamedOnPlatform({ surroundings }: Scene): string | undefined {
  return unnamedOn(PLATFORMS, surroundings);
}

export function unnamedOnWarnedPlatform({ surroundings }: Scene): string | undefined {
  return unnamedOn(WARNED_PLATFORMS, surroundings);
}
