// Finds signs that the wrong environment was chosen. `static strict` cannot do that alone, because the class that is
// chosen by mistake is usually not strict.
import { DEFAULT_NAME, isInheritedOrCopied, modeOf } from '../plan/identity';
import { isCheckout, type Plan } from '../plan/plan';
import { platformIn, testRunnerIn, type PlatformSign } from '../plan/platforms';
import { answersTo } from '../plan/profile';
import { failure, warning, type Diagnostic, type Inputs } from '../plan/resolution';
import { wholeProcess } from '../plan/source-stack';
import type { ResolvedValue } from '../sources/lookup';
import { readControlVariable, type Detected } from '../sources/control-variables';
import { isRefusal, type Refusal } from '../variables/spec';

interface WrongChoice {
  readonly code: string;
  readonly message: string;
  /** `strictName` refuses it. */
  readonly isSure: boolean;
  /** A strict class refuses it too. No new case may have this, since an app that starts today must go on starting. */
  readonly isRefusedByStrict?: boolean;
}

function explainPlatform({ variable, kind, platform }: PlatformSign, cause: string, name: string): string {
  const [place, advised] = kind === 'preview' ? ['preview', 'staging'] : ['deployment', 'production'];
  return `${variable} shows a ${place} on ${platform}, but ${cause}, so it runs as ${name}. Set APP_ENV there, as in APP_ENV=${advised}.`;
}

function unnamed(plan: Plan): WrongChoice | undefined {
  const {
    identity: { name },
    options,
    sources,
  } = plan;
  if (name !== DEFAULT_NAME) return undefined;
  const code = 'unnamed-environment';
  const sign = platformIn(sources.process);
  if (sign) {
    const message = explainPlatform(sign, 'nothing names the environment', name.value);
    return { code, message, isSure: true, isRefusedByStrict: !sign.isAllowedByStrict };
  }
  if (!options.strictName || isCheckout(plan)) return undefined;
  const message =
    'Nothing names the environment, and this is not a checkout: the app has no .git and no .env.local.\n' +
    'On a server, set APP_ENV=production or the name of another class. For development, set APP_ENV=development.';
  return { code, message, isSure: true };
}

function previewAsProduction({ identity: { name }, profile, sources }: Plan): WrongChoice | undefined {
  const sign = profile.mayBeProduction ? platformIn(sources.process) : undefined;
  if (sign?.kind !== 'preview') return undefined;
  if (name.raw?.name !== 'NODE_ENV')
    return {
      code: 'preview',
      message: explainPlatform(sign, `${name.origin} chooses the class`, name.value),
      isSure: profile.isProduction,
    };
  const message = explainPlatform(sign, 'only NODE_ENV names the environment', name.value);
  const isSure = profile.isProduction;
  return { code: 'unnamed-environment', message, isSure, isRefusedByStrict: isSure && !sign.isAllowedByStrict };
}

/**
 * Finds an APP_ENV from a .env file that contradicts the process's NODE_ENV. A stray file could otherwise take a server
 * out of production unnoticed.
 */
function strayName({ identity, profile, sources }: Plan, nodeEnv: Detected | undefined): WrongChoice | undefined {
  const { value, raw, origin } = identity.name;
  if (raw?.name !== 'APP_ENV' || !nodeEnv?.raw || answersTo(profile, nodeEnv.value) || modeOf(nodeEnv).isDevelopment)
    return undefined;
  const isSure = !profile.isDeployed && modeOf(nodeEnv).isDeployed;
  const conflict = `chooses ${value}, though the process has NODE_ENV=${nodeEnv.value}.`;
  if (raw.kind === 'assignment') {
    const message = `${origin} ${conflict} Remove that line, and set APP_ENV in the process where you mean it.`;
    return { code: 'name-from-file', message, isSure, isRefusedByStrict: true };
  }

  const files = isSure ? (sources.envFiles?.common(profile) ?? []) : [];
  if (!isSure || !isInheritedOrCopied(raw, files) || isInheritedOrCopied(nodeEnv.raw, files)) return undefined;
  const cause =
    raw.kind === 'inherited'
      ? '"objenv run" set it before that was known. Pass -e to say which environment you mean.'
      : 'A .env file has the same line, which a loader such as dotenv may have copied. Remove that line.';
  return { code: 'second-hand-name', message: `APP_ENV ${conflict} ${cause}`, isSure };
}

function testRunAdvice(
  { identity: { name }, profile, selectedClass, sources }: Plan,
  nodeEnv: Detected | undefined,
): string {
  const files = sources.envFiles?.common(profile) ?? [];
  const cause = [name, nodeEnv].find(
    (found) =>
      found?.raw?.kind === 'text' &&
      (found === name || !modeOf(found).isForTests) &&
      !isInheritedOrCopied(found.raw, files),
  );
  if (!cause) return selectedClass ? 'Add "static isolated = true" to Test, or set APP_ENV=test.' : 'Set APP_ENV=test.';
  const ifMeant = profile.isDeployed ? ` For tests that are meant for ${name.value}, set NODE_ENV=production.` : '';
  return `The process has ${cause.raw?.name}=${cause.value}. Unset that, or set APP_ENV=test.${ifMeant}`;
}

function testsElsewhere(plan: Plan, values: Inputs['values'], nodeEnv: Detected | undefined): WrongChoice | undefined {
  const { identity, profile, sources } = plan;
  const mode = modeOf(nodeEnv);
  if (mode.isProduction || profile.isForTests) return undefined;
  // Some teams run their staging server with NODE_ENV=test.
  const isTestMode = mode.isTest && (!profile.isDeployed || isCheckout(plan));
  const runner = testRunnerIn(sources.process) ?? (isTestMode ? 'NODE_ENV' : undefined);
  if (!runner) return undefined;
  // Without classes, the name decides nothing but the files.
  const isFromFiles = (value: ResolvedValue | Refusal): boolean => !isRefusal(value) && value.raw.kind !== 'text';
  if (!plan.selectedClass && ![...values.values()].some(isFromFiles)) return undefined;
  const message = `${runner} shows a test run, but it runs as ${identity.name.value}, with that environment's values. ${testRunAdvice(plan, nodeEnv)}`;
  return { code: 'test-run', message, isSure: true };
}

function refusalOf({ isSure, isRefusedByStrict }: WrongChoice, { strict, options }: Plan): string | undefined {
  if (options.strictName && isSure) return 'strictName is on';
  return strict && isRefusedByStrict ? 'the class is strict' : undefined;
}

/** Warns of a class that may have been chosen by mistake, or refuses it with an error that is never deferred. */
export function judgeChoice(plan: Plan, values: Inputs['values']): Diagnostic[] {
  if (plan.identity.isExplicit) return [];
  const nodeEnv = readControlVariable(wholeProcess(plan.sources), 'NODE_ENV');
  const found = [
    testsElsewhere(plan, values, nodeEnv),
    unnamed(plan),
    previewAsProduction(plan),
    strayName(plan, nodeEnv),
  ].filter((choice) => !!choice);
  const refused = found.find((choice) => refusalOf(choice, plan));
  if (!refused) return found.map(({ code, message }) => warning(code, message, 'APP_ENV'));
  return [failure(refused.code, `refused, since ${refusalOf(refused, plan)}.\n${refused.message}`, 'APP_ENV')];
}
