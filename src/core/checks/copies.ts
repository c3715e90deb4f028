// Bun, Next.js and dotenv copy .env files into the process, where their values get past isolation and beat other files.
import { fold } from '../base/names';
import { isSameData } from '../base/objects';
import { attempt } from '../base/thrown';
import { isUnclaimed } from '../plan/file-owners';
import { DEFAULT_NAME, modeOf } from '../plan/identity';
import type { Plan } from '../plan/plan';
import { isCi } from '../plan/platforms';
import { deployedIn, profileOf } from '../plan/profile';
import { finding, warning, type Copy, type Diagnostic, type Inputs } from '../plan/resolution';
import { namesEnvironment, wholeProcess, type SourceStack } from '../plan/source-stack';
import { credentialsIn, hasLogin, hasPrivateKey, hasSureLogin } from '../secrets/credentials';
import { isMasked } from '../secrets/secrecy';
import { readControlVariable } from '../sources/control-variables';
import { lineBehind } from '../sources/copies';
import type { EnvFiles } from '../sources/file-search';
import { Lookup } from '../sources/lookup';
import { THE_PROCESS } from '../sources/process';
import { valuesBehind, type ResolvedValue } from '../sources/resolved-value';
import { placeOf, textIn, type Literal, type RawValue, type Source } from '../sources/source';
import { defaultText } from '../variables/convert';
import { evaluateUnset, type VariableResult } from '../variables/evaluate';
import { isRefusal, needsDisk, type Spec } from '../variables/spec';
import { pointsAtThisMachine } from './deployed';
import { meantSecrecy } from './values';

const HOST_NAME = /(?:^|_)(?:HOST|HOSTNAME|ADDR|ENDPOINT|SERVER|BROKER)S?$/i;
const ANY_ADDRESS = ['0.0.0.0', '::'];

/** A file that is for another environment. */
type ForeignFile = Pick<Copy, 'file' | 'owner'>;

const foreignFilesByStack = new WeakMap<SourceStack, ForeignFile[]>();

function findForeignFiles({ sources, profile, isolated, selectedClass }: Plan): ForeignFile[] {
  const { process, envFiles, search, excludedFiles } = sources;
  if (!search || (!isolated && profile.kind !== 'deployed')) return [];
  const starts = new Set([envFiles?.folder, process.origin === THE_PROCESS && search.cwd]);
  const cascades = [...starts].flatMap((start) => (start ? [search.cascadeIn(start), ...search.above(start)] : []));
  // Another environment's broken file is no reason to stop this one.
  const filesOf = (pick: (cascade: EnvFiles) => Source[]): Source[] =>
    cascades.flatMap((cascade) => (cascade && attempt(() => pick(cascade))) ?? []);
  const ownedBy = (owner: string, files: readonly Source[]): ForeignFile[] =>
    [...new Set(files)]
      .filter((file) => !namesEnvironment(file, sources, profile.name))
      .map((file) => ({ file, owner }));

  const forDevelopment = filesOf((cascade) => cascade.forEnvironment(profileOf(DEFAULT_NAME.value)));
  // Bun and Next.js choose their files by NODE_ENV alone.
  const nodeEnv = readControlVariable(wholeProcess(sources), 'NODE_ENV');
  const isOtherDeployment =
    nodeEnv &&
    profile.kind === 'deployed' &&
    modeOf(nodeEnv).kind === 'deployed' &&
    fold(nodeEnv.value) !== fold(profile.name);
  const others = isOtherDeployment ? [modeOf(nodeEnv)] : [];
  // A shell may have loaded any deployment's file before it runs the tests.
  if (profile.kind === 'test')
    others.push(
      ...(selectedClass
        ? deployedIn(selectedClass.registry.environments)
        : ['production', 'staging'].map((name) => profileOf(name))),
    );
  return [
    ...others.flatMap((other) =>
      ownedBy(
        other.name,
        filesOf((cascade) => cascade.own(other)),
      ),
    ),
    ...(isolated ? ownedBy(DEFAULT_NAME.value, [...excludedFiles, ...forDevelopment]) : []),
  ];
}

/** Every file of another environment that a loader may have copied into the process, whichever files the plan reads. */
export function foreignFiles(plan: Plan): ForeignFile[] {
  const files = foreignFilesByStack.get(plan.sources) ?? findForeignFiles(plan);
  foreignFilesByStack.set(plan.sources, files);
  return files;
}

/** The line of a foreign file that a value repeats, unless one of the environment's own files does too. */
export function copyOf(
  value: Pick<Literal, 'name' | 'text'>,
  foreign: readonly ForeignFile[],
  own: readonly Source[],
  process: Source,
): Copy | undefined {
  const source = foreign.find(({ file }) => lineBehind(value, [file], process));
  const line = source && !lineBehind(value, own, process) && source.file.get(value.name);
  return line && line.kind === 'assignment' ? { ...source, line, text: value.text.trim() } : undefined;
}

function copyInProcess(raw: RawValue | undefined, plan: Plan, text?: string): Copy | undefined {
  const { process, files, envFiles, search } = plan.sources;
  if (raw?.kind !== 'text' || raw.origin !== process.origin) return undefined;
  // An app that leaves the files to a loader has own files too, though they are not among its sources.
  const own = envFiles?.folder ? [] : attempt(() => search?.cascadeIn(search.cwd)?.own(plan.profile));
  const copy = copyOf(raw, foreignFiles(plan), [...files, ...(own ?? [])], process);
  return copy && { ...copy, text: text?.trim() ?? copy.text };
}

/** The copied lines that a value is made from. */
function copiesIn(resolved: ResolvedValue, plan: Plan): Copy[] {
  return valuesBehind(resolved).flatMap(({ raw, text }) => copyInProcess(raw, plan, text) ?? []);
}

/** How likely it is that a value equals another environment's by mistake. */
export type CopyRisk = 'sure' | 'likely' | 'chance' | 'none';

function isAddress(name: string, text: string, { type }: Spec): boolean {
  if (ANY_ADDRESS.includes(text) || type.isScalar) return false;
  return text.includes('://') || pointsAtThisMachine(text) || HOST_NAME.test(name) || !!type.isAddress;
}

function isDefaultAnyway({ name, spec, value, resolved }: VariableResult): boolean {
  if (needsDisk(spec)) return resolved?.text.trim() === defaultText(spec);
  const unset = evaluateUnset(name, spec).value;
  return !!attempt(() => isSameData(unset, value));
}

/** CI has no development database, and the one for its tests is usually at the same address. */
function isServiceOfCi(text: string, { profile, sources }: Plan): boolean {
  return profile.kind === 'test' && isCi(sources.process) && pointsAtThisMachine(text);
}

/** A loader copies every key of a file, so one that the process lacks shows that no loader has run. */
function isSetByOperator(file: Source, { profile, sources }: Plan): boolean {
  const isAbsent = (name: string): boolean =>
    !!textIn(file, name) && !wholeProcess(sources).some((source) => source.get(name));
  return profile.kind === 'deployed' && [...file.names()].some(isAbsent);
}

export function riskOfCopy({ line: { name }, file, owner, text }: Copy, result: VariableResult, plan: Plan): CopyRisk {
  const { spec, value } = result;
  const isAnAddress = isAddress(name, text, spec);
  if (isAnAddress && pointsAtThisMachine(text)) {
    if (isSetByOperator(file, plan)) return credentialsIn(text).length ? 'likely' : 'none';
    return isServiceOfCi(text, plan) ? 'none' : 'sure';
  }
  if (meantSecrecy(result, name) === 'sure' || hasPrivateKey(text) || hasSureLogin(text)) return 'sure';
  if (meantSecrecy(result, name) === 'maybe' || hasLogin(text)) return 'likely';
  if (isDefaultAnyway(result)) return 'none';
  // A laptop may well call a public service that production does, but two deployments must say that they share one.
  if (isAnAddress && owner !== DEFAULT_NAME.value && plan.profile.kind === 'deployed') return 'sure';
  return isAnAddress || typeof value === 'boolean' ? 'likely' : 'chance';
}

function explainCopy({ line, file, owner }: Copy, mayBeSecret: boolean, plan: Plan): string {
  const { name, kind } = plan.profile;
  const cause = `${line.name} in the process has the value of ${placeOf(line)}, which is for ${owner}. A loader such as Bun, Next.js or dotenv may have copied it, or a shell or a container has set it.`;
  // Tests never get development's value from a file, and a secret goes only where git does not commit it.
  if (kind === 'test') return `${cause}\nKeep it out of the tests' process, or set another value there.`;
  const mayBeOwn = /\.env(?:\.local)?$/.test(file.origin) && isUnclaimed(file, plan);
  const ifOwn = mayBeOwn
    ? `\nIf ${file.origin} is this server's own and is not in git, add APP_ENV=${name} to it.`
    : '';
  return `${cause}\nSet another value in the process, or turn the loader off. If ${name} is meant to have this one, repeat it in .env.${name}${mayBeSecret ? '.local' : ''}.${ifOwn}`;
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
  const message = explainCopy(copy, risk === 'sure' || isMasked(result), plan);
  const advice =
    plan.profile.kind === 'test'
      ? "Keep them out of the tests' process."
      : `Set other values, or turn the loader off. If ${plan.profile.name} is meant to have one of them, repeat it in its own .env file.`;
  const summary = `in the process have ${copy.owner}'s values${risk === 'chance' ? ', perhaps by chance' : ''}. A loader such as Bun, Next.js or dotenv may have copied them.\n${advice}`;
  return {
    ...finding(risk === 'sure' ? 'copied-value' : 'possible-copy', message, risk === 'sure'),
    alike: { item: `${copy.line.name} (${placeOf(copy.line)})`, summary },
  };
}

/**
 * Finds a control variable that was copied from development's files. It could turn off production's stores or checks.
 */
export function copiedSwitch(plan: Plan): Diagnostic[] {
  if (!foreignFiles(plan).length) return [];
  return ['OBJENV_STORES', 'OBJENV_VALIDATE', 'OBJENV_GROUPS']
    .flatMap((name) => copyInProcess(plan.sources.process.get(name), plan) ?? [])
    .map((copy) => warning('possible-copy', explainCopy(copy, false, plan)));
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

  // Another environment's broken file must not stop this one.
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
  const mayHaveCopies = foreignFiles(plan).length > 0;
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
