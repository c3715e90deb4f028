// Bun, Next.js and dotenv copy .env files into the process, where their values get past isolation and beat other files.
import { DEFAULT_NAME, modeOf } from '../plan/identity';
import type { Plan } from '../plan/plan';
import { isCi } from '../plan/platforms';
import { profileOf } from '../plan/profile';
import { warning, type Copy, type Diagnostic, type Inputs } from '../plan/resolution';
import { namesEnvironment, wholeProcess, type SourceStack } from '../plan/source-stack';
import { hasLogin, hasPrivateKey, hasSureLogin, isCredential, isMasked, isSureCredential } from '../secrets/secrecy';
import { lineBehind } from '../sources/copies';
import { Lookup, valuesBehind, type ResolvedValue } from '../sources/lookup';
import { THE_PROCESS } from '../sources/process';
import { placeOf, type Assignment, type RawValue, type Source } from '../sources/source';
import { readControlVariable } from '../sources/control-variables';
import { attempt } from '../util/thrown';
import { defaultText } from '../variables/convert';
import { evaluateUnset, type VariableResult } from '../variables/evaluate';
import { isRefusal, needsDisk, type Spec } from '../variables/spec';
import { pointsAtThisMachine } from './deployed';

const HOST_NAME = /(?:^|_)(?:HOST|HOSTNAME|ADDR|ENDPOINT|SERVER|BROKER)S?$/i;
const ANY_ADDRESS = ['0.0.0.0', '::'];

const foundForDevelopment = new WeakMap<SourceStack, Source[]>();

function findDevelopmentFiles({ sources, identity }: Plan): Source[] {
  const { process, envFiles, search, excludedFiles } = sources;
  if (!search) return [];
  const starts = new Set([envFiles?.folder, process.origin === THE_PROCESS && search.cwd]);
  const cascades = [...starts].flatMap((start) => (start ? [search.cascadeIn(start), ...search.above(start)] : []));
  // A broken file for development is no reason to stop another environment.
  const nearby = cascades.flatMap(
    (cascade) => (cascade && attempt(() => cascade.forEnvironment(profileOf(DEFAULT_NAME.value)))) ?? [],
  );
  return [...new Set([...excludedFiles, ...nearby])].filter(
    (file) => !namesEnvironment(file, sources, identity.name.value),
  );
}

/** Every file for development that a loader may have copied into the process, whichever files the plan reads. */
export function developmentFiles(plan: Plan): Source[] {
  const files = foundForDevelopment.get(plan.sources) ?? findDevelopmentFiles(plan);
  foundForDevelopment.set(plan.sources, files);
  return files;
}

function isIsolatedBesideFiles(plan: Plan): boolean {
  return plan.isolated && developmentFiles(plan).length > 0;
}

/** The line for development that a value of the process repeats, unless one of the environment's own files does too. */
function copiedLine(raw: RawValue | undefined, plan: Plan): Assignment | undefined {
  const { process, files, envFiles, search } = plan.sources;
  if (raw?.kind !== 'text' || raw.origin !== process.origin) return undefined;
  const line = lineBehind(raw, developmentFiles(plan), process);
  if (!line) return undefined;
  // An app that leaves the files to a loader has own files too, though they are not among its sources.
  const own = envFiles?.folder ? [] : attempt(() => search?.cascadeIn(search.cwd)?.own(plan.profile));
  return lineBehind(raw, [...files, ...(own ?? [])], process) ? undefined : line;
}

/** The copied lines that a value is made from. */
function copiesIn(resolved: ResolvedValue, plan: Plan): Copy[] {
  return valuesBehind(resolved).flatMap(({ raw, text }) => {
    const line = copiedLine(raw, plan);
    return line ? [{ line, text: text.trim() }] : [];
  });
}

/** How likely it is that a value equals development's by mistake. */
export type CopyRisk = 'sure' | 'likely' | 'chance' | 'none';

function isAddress(name: string, text: string, { type }: Spec): boolean {
  if (ANY_ADDRESS.includes(text) || type.isScalar) return false;
  return text.includes('://') || pointsAtThisMachine(text) || HOST_NAME.test(name) || !!type.isAddress;
}

function isDefaultAnyway({ name, spec, value, resolved }: VariableResult): boolean {
  if (needsDisk(spec)) return resolved?.text.trim() === defaultText(spec);
  const unset = evaluateUnset(name, spec).value;
  return unset === value || !!attempt(() => JSON.stringify(unset) === JSON.stringify(value));
}

/** CI has no development database, and the one for its tests is usually at the same address. */
function isServiceOfCi(text: string, { profile, sources }: Plan): boolean {
  return profile.isForTests && isCi(sources.process) && pointsAtThisMachine(text);
}

export function riskOfCopy({ line: { name }, text }: Copy, result: VariableResult, plan: Plan): CopyRisk {
  const { spec, value } = result;
  const isAnAddress = isAddress(name, text, spec);
  if (isAnAddress && pointsAtThisMachine(text)) return isServiceOfCi(text, plan) ? 'none' : 'sure';
  if (isSureCredential(name, spec, value) || hasPrivateKey(text) || hasSureLogin(text)) return 'sure';
  if (isCredential(name, spec, value) || hasLogin(text)) return 'likely';
  if (isDefaultAnyway(result)) return 'none';
  return isAnAddress || typeof value === 'boolean' ? 'likely' : 'chance';
}

function explainCopy(line: Assignment, mayBeSecret: boolean, { profile: { name, isForTests } }: Plan): string {
  const cause = `${line.name} in the process has the value of ${placeOf(line)}, which is for development. A loader such as Bun, Next.js or dotenv may have copied it, or a shell or a container has set it.`;
  // Tests never get development's value from a file, and a secret goes only where git does not commit it.
  if (isForTests) return `${cause}\nKeep it out of the tests' process, or set another value there.`;
  const file = `.env.${name}${mayBeSecret ? '.local' : ''}`;
  return `${cause}\nSet another value in the process, or turn the loader off. If ${name} is meant to have this one, repeat it in ${file}.`;
}

/** The message about a variable that is made from a copy with this risk, if it is. */
export function copyWithRisk(
  risk: CopyRisk,
  result: VariableResult,
  plan: Plan,
  { copies }: Inputs,
): Diagnostic | undefined {
  if (result.status !== 'set') return undefined;
  const copy = copies.get(result.name)?.find((found) => riskOfCopy(found, result, plan) === risk);
  if (!copy) return undefined;
  const message = explainCopy(copy.line, risk === 'sure' || isMasked(result), plan);
  const advice = plan.profile.isForTests
    ? "Keep them out of the tests' process."
    : `Set other values, or turn the loader off. If ${plan.profile.name} is meant to have one of them, repeat it in its own .env file.`;
  const summary = `in the process have development's values${risk === 'chance' ? ', perhaps by chance' : ''}. A loader such as Bun, Next.js or dotenv may have copied them.\n${advice}`;
  return {
    ...warning(risk === 'sure' ? 'copied-value' : 'possible-copy', message),
    alike: { item: `${copy.line.name} (${placeOf(copy.line)})`, summary },
  };
}

/**
 * Finds a control variable that was copied from development's files. It could turn off production's stores or checks.
 */
export function copiedSwitch(plan: Plan): string | undefined {
  if (!isIsolatedBesideFiles(plan)) return undefined;
  const line = ['OBJENV_STORES', 'OBJENV_VALIDATE', 'OBJENV_GROUPS']
    .map((name) => copiedLine(plan.sources.process.get(name), plan))
    .find(Boolean);
  return line && explainCopy(line, false, plan);
}

/** A name's value in these files alone, or `undefined` if its references need more than them. */
function valueIn(files: readonly Source[], name: string): ResolvedValue | undefined {
  return attempt(() => new Lookup(files).read(name));
}

/** A value of the environment's own file, which a copy of another file, made into the process, has hidden. */
function hiddenByCopy(name: string, resolved: ResolvedValue, plan: Plan): string | undefined {
  const { envFiles, files } = plan.sources;
  if (!envFiles?.folder || (resolved.raw.kind !== 'text' && resolved.raw.kind !== 'inherited')) return undefined;
  const own = valueIn(files, name);
  const isOwn = own && envFiles.own(plan.profile).some(({ origin }) => origin === own.raw.origin);
  if (!isOwn || own.text === resolved.text || isServiceOfCi(resolved.text, plan)) return undefined;

  // Bun and Next.js choose their files by NODE_ENV alone. Another environment's broken file must not stop this one.
  const nodeEnv = readControlVariable(wholeProcess(plan.sources), 'NODE_ENV') ?? DEFAULT_NAME;
  const loaded = attempt(() => envFiles.forEnvironment(modeOf(nodeEnv))) ?? envFiles.common(plan.profile);
  const copied = loaded.find((file) => file.get(name) && valueIn([file, ...files], name)?.text === resolved.text);
  return (
    copied &&
    `${name} has the value of ${copied.origin} in the process, which hides ${placeOf(own.raw)}. ` +
      `A loader such as Bun, Next.js or dotenv may have copied it. Turn that off, or take ${name} out of ${copied.origin}.`
  );
}

/** Compares the values with the .env files that a loader may have copied. That reads files which the plan leaves out. */
export function findCopies(plan: Plan, values: Inputs['values']): Pick<Inputs, 'copies' | 'hidden'> {
  const [copies, hidden] = [new Map<string, Copy[]>(), new Map<string, string>()];
  const mayHaveCopies = isIsolatedBesideFiles(plan);
  if (!mayHaveCopies && !plan.sources.envFiles?.folder) return { copies, hidden };
  values.forEach((value, name) => {
    if (isRefusal(value)) return;
    const lines = mayHaveCopies ? copiesIn(value, plan) : [];
    if (lines.length) copies.set(name, lines);
    const message = hiddenByCopy(name, value, plan);
    if (message) hidden.set(name, message);
  });
  return { copies, hidden };
}
