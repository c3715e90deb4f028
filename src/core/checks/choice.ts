// Finds signs that the wrong environment was chosen. These are refused in every kind of environment, because the class
// that is chosen by mistake is usually the lax one.
import { fold, isSlip } from '../base/names';
import { isDefined } from '../base/objects';
import { whereaboutsOf } from '../plan/checkout';
import { isInstalled } from '../plan/discover-sources';
import { DEFAULT_NAME, isInheritedOrCopied, isTestMode, modeOf } from '../plan/identity';
import type { Plan } from '../plan/plan';
import { platformIn, playwrightIn, testRunnerIn, type PlatformSign } from '../plan/platforms';
import { answersTo, deployedIn, isProduction, type Environments, type Profile } from '../plan/profile';
import { failure, finding, type Diagnostic, type Inputs } from '../plan/resolution';
import { wholeProcess } from '../plan/source-stack';
import { readControlVariable, type Detected } from '../sources/control-variables';
import { placeOf, textIn } from '../sources/source';
import { isRefusal } from '../variables/spec';
import { misdeclaredEnvironment } from './misdeclared';

function explainPlatform({ variable, kind, platform }: PlatformSign, cause: string, name: string): string {
  const [place, advised] = kind === 'preview' ? ['preview', 'staging'] : ['deployment', 'production'];
  return `${variable} shows a ${place} on ${platform}, but ${cause}, so it runs as ${name}. Set APP_ENV there, as in APP_ENV=${advised}.`;
}

function unnamedOnServer(plan: Plan): string | undefined {
  const { selectedClass, options } = plan;
  if (options.strictName === false || (selectedClass && !deployedIn(selectedClass.registry.environments).length))
    return undefined;
  const { isCheckout, productionFiles, serverFile } = whereaboutsOf(plan);
  // Without classes, only production's files show that the app is ever deployed.
  if (isCheckout || !(selectedClass || productionFiles.length)) return undefined;
  const [cause, onLaptop] = serverFile
    ? [`this checkout has ${serverFile}, as a server's does`, 'On a laptop, create .env.development.local.']
    : ['this is not a checkout: the app has no .git and no .env.local', 'For development, set APP_ENV=development.'];
  const inTool = isInstalled(options.caller ?? '') ? ' A published tool should pass the name option.' : '';
  return `Nothing names the environment, and ${cause}.\nOn a server, set APP_ENV=production or another environment's name. ${onLaptop}${inTool}`;
}

function unnamed(plan: Plan): Diagnostic | undefined {
  const { identity, sources } = plan;
  if (identity.name !== DEFAULT_NAME) return undefined;
  const sign = platformIn(sources.process);
  const playwright = playwrightIn(sources.process);
  if (playwright && !sign) {
    const message = `${playwright} shows Playwright, but nothing names the environment, and its workers and its web server must agree. Start it with APP_ENV=test, or another environment's name.`;
    return finding('test-run', message, true);
  }
  const message = sign
    ? explainPlatform(sign, 'nothing names the environment', DEFAULT_NAME.value)
    : unnamedOnServer(plan);
  return message ? finding('unnamed-environment', message, true) : undefined;
}

function previewAsProduction({ identity: { name }, profile, sources }: Plan): Diagnostic | undefined {
  const sign = isProduction(profile) ? platformIn(sources.process) : undefined;
  if (sign?.kind !== 'preview') return undefined;
  return name.raw?.name === 'NODE_ENV'
    ? finding('unnamed-environment', explainPlatform(sign, 'only NODE_ENV names the environment', name.value), true)
    : finding('preview', explainPlatform(sign, `${name.origin} chooses the class`, name.value), true);
}

/** Says how an APP_ENV that was meant to be set has gone astray: it is blank, or stands under a near miss. */
function lostAppEnv({ identity, sources, specs, found }: Plan, environments: Environments): string | undefined {
  const { process } = sources;
  const files = found.findFiles(identity.presumed).envFiles?.common(identity.presumed) ?? [];
  const blank = [process, ...files].find((source) => source.get('APP_ENV'))?.get('APP_ENV');
  if (blank) return `APP_ENV is blank in ${placeOf(blank)}`;
  const isMeant = (name: string): boolean =>
    name.length < 10 &&
    isSlip('APPENV', fold(name)) &&
    !specs.has(name) &&
    environments.has(fold(textIn(process, name) ?? ''));
  const slip = [...process.names()].find(isMeant);
  return slip && `${slip} in ${process.origin} looks like a slip for APP_ENV`;
}

/** An image has NODE_ENV=production, so a staging server that has lost its APP_ENV would run as production. */
function lostName(plan: Plan): Diagnostic | undefined {
  const { identity, profile, selectedClass } = plan;
  if (!selectedClass || identity.name.raw?.name !== 'NODE_ENV' || profile.kind !== 'deployed') return undefined;
  const { environments } = selectedClass.registry;
  const deployed = deployedIn(environments);
  const cause = deployed.length > 1 && lostAppEnv(plan, environments);
  if (!cause) return undefined;
  const message = `${cause}, so only NODE_ENV chooses ${profile.name}. Set APP_ENV to one of ${deployed.map(({ name }) => name).join(', ')}, as in APP_ENV=${profile.name}.`;
  return finding('unnamed-environment', message, true);
}

/** Finds a name from a stray .env file, which could take a server out of its environment unnoticed. */
function nameFromFile({ identity, profile, sources }: Plan, nodeEnv: Detected | undefined): Diagnostic | undefined {
  const { value, raw, origin } = identity.name;
  if (raw?.kind !== 'assignment') return undefined;
  const sign = platformIn(sources.process);
  const isDeployed = profile.kind === 'deployed';
  if (sign && !isDeployed)
    return finding('name-from-file', explainPlatform(sign, `${origin} chooses the class`, value), true);
  if (!contradicts(nodeEnv, profile)) return undefined;
  // Every server should have NODE_ENV=production, and one that is run by hand keeps its own name in its own file.
  if (isDeployed && !sign && isProduction(modeOf(nodeEnv))) return undefined;
  const ifOwn = isDeployed ? '' : " If that file holds this server's values, change its line instead.";
  const message = `${origin} chooses ${value}, though the process has NODE_ENV=${nodeEnv.value}. Set APP_ENV in the process, as in APP_ENV=${isDeployed ? value : nodeEnv.value}.${ifOwn}`;
  return finding('name-from-file', message, isDeployed || modeOf(nodeEnv).kind === 'deployed');
}

/** Tools set NODE_ENV=development by themselves, so that one contradicts nothing. */
function contradicts(nodeEnv: Detected | undefined, profile: Profile): nodeEnv is Detected {
  return !!nodeEnv && !answersTo(profile, nodeEnv.value) && !answersTo(modeOf(nodeEnv), 'development');
}

/** Finds a local name beside a deployment's NODE_ENV, where a loader or `objenv run` has set it and the user has not. */
function secondHandName({ identity, profile, sources }: Plan, nodeEnv: Detected | undefined): Diagnostic | undefined {
  const { value, raw } = identity.name;
  if (raw?.name !== 'APP_ENV' || raw.kind === 'assignment' || profile.kind === 'deployed') return undefined;
  if (!contradicts(nodeEnv, profile) || !nodeEnv.raw || modeOf(nodeEnv).kind !== 'deployed') return undefined;
  const files = sources.envFiles?.common(profile) ?? [];
  if (!isInheritedOrCopied(raw, files) || isInheritedOrCopied(nodeEnv.raw, files)) return undefined;
  const cause =
    raw.kind === 'inherited'
      ? '"objenv run" set it before that was known. Pass -e to say which environment you mean.'
      : 'A .env file has the same line, which a loader such as dotenv may have copied. Remove that line.';
  return finding(
    'second-hand-name',
    `APP_ENV chooses ${value}, though the process has NODE_ENV=${nodeEnv.value}. ${cause}`,
    true,
  );
}

function testRunAdvice(
  { identity: { name }, profile, selectedClass, sources }: Plan,
  nodeEnv: Detected | undefined,
): string {
  if (selectedClass && !selectedClass.registry.environments.has(fold('test')))
    return 'Give the tests a class with "objenv generate environment test", and set APP_ENV=test.';
  const files = sources.envFiles?.common(profile) ?? [];
  const cause = [name, nodeEnv].find(
    (found) =>
      found?.raw?.kind === 'text' &&
      (found === name || modeOf(found).kind !== 'test') &&
      !isInheritedOrCopied(found.raw, files),
  );
  const fix = cause
    ? `The process has ${cause.raw?.name}=${cause.value}. Unset that, or set APP_ENV=test.`
    : 'Set APP_ENV=test.';
  return profile.kind === 'deployed'
    ? `${fix} Start tests that are meant for ${name.value} with "objenv run -e ${name.value} -- …".`
    : fix;
}

function testsElsewhere(plan: Plan, nodeEnv: Detected | undefined): Diagnostic | undefined {
  const { identity, profile, sources } = plan;
  const isDeployed = profile.kind === 'deployed';
  // Images have NODE_ENV=production built in, so it excuses only a production build with local values.
  if (profile.kind === 'test' || (!isDeployed && nodeEnv && isProduction(modeOf(nodeEnv)))) return undefined;
  // Some teams run their staging server with NODE_ENV=test.
  const showsTests =
    isTestMode(nodeEnv) && !playwrightIn(sources.process) && (!isDeployed || whereaboutsOf(plan).isCheckout);
  const runner = testRunnerIn(sources.process) ?? (showsTests ? 'NODE_ENV' : undefined);
  if (!runner) return undefined;
  const message = `${runner} shows a test run, but it runs as ${identity.name.value}, with that environment's values. ${testRunAdvice(plan, nodeEnv)}`;
  return finding('test-run', message, true);
}

/** Warns of a class that may have been chosen by mistake, or refuses it with an error that is never deferred. */
export function judgeChoice(plan: Plan, values: Inputs['values']): Diagnostic[] {
  const { identity, options, profile, selectedClass } = plan;
  const fault = selectedClass && misdeclaredEnvironment(profile.name, selectedClass.registry.environments);
  if (identity.isExplicit) return fault ? [fault] : [];
  const nodeEnv = readControlVariable(wholeProcess(plan.sources), 'NODE_ENV');
  const found = [
    fault,
    testsElsewhere(plan, nodeEnv),
    unnamed(plan),
    previewAsProduction(plan),
    lostName(plan),
    nameFromFile(plan, nodeEnv),
    secondHandName(plan, nodeEnv),
  ].filter(isDefined);
  if (!found.length) return found;

  // Without classes, the name decides nothing but the files.
  const matters =
    !!selectedClass || [...values.values()].some((value) => !isRefusal(value) && value.raw.kind !== 'text');
  const refused = matters && options.strictName !== false && found.find(({ isSure }) => isSure);
  if (refused)
    return [failure(refused.code, `refused, since this may be the wrong environment.\n${refused.message}`, 'APP_ENV')];
  return found
    .filter(({ code }) => matters || code !== 'test-run')
    .map((warned) => ({ ...warned, variable: 'APP_ENV' }));
}
