import type { Node } from '@babel/types';
import type { Place } from '../../../syntax/find-reads';
import { modulePath } from '../../../syntax/module-path';
import { isCall, keyName } from '../../../syntax/tree';
import { constantOf } from './formula';
import { importAt } from './imports';

const PACKAGES = /^(?:dotenv(?:-(?:flow|expand|defaults|extended))?|@dotenvx\/dotenvx|custom-env)$/;
const PRELOADS = /^(?:dotenv(?:-[a-z]+)?|@dotenvx\/dotenvx)\/config(?:\.js)?$/;
const METHODS = /^(?:config|configDotenv|load|expand|env|default)$/;
/** The options of ConfigModule.forRoot() that decide which values are loaded. */
export const NEST_OPTIONS =
  /^(?:envFilePath|ignoreEnvFile|expandVariables|override|parser|ignoreEnvVars|validatePredefined)$/;
const LOGGING_OPTIONS = /^(?:quiet|debug|silent)$/;

/** An import or a call that fills process.env from files. */
export interface LoaderCall {
  readonly place: Place;
  /** A `strict-call` throws if its file is missing. */
  readonly kind: 'import' | 'call' | 'strict-call' | 'nest';
  /** It reads `.env` in the working directory, as dotenv does with no options. */
  readonly isPlain: boolean;
  /** It checks the values against a schema, whose defaults reach process.env too. */
  readonly validates: boolean;
  /** Its options can be told apart, and nothing but `if` and `try` decides whether it runs. */
  readonly isPlainlyWritten: boolean;
}

function optionNames(options: Node | undefined): (string | undefined)[] {
  if (!options) return [];
  if (options.type !== 'ObjectExpression') return [undefined];
  return options.properties.map((option) => ('key' in option ? keyName(option.key, option.computed) : undefined));
}

function namesDotEnv(node: Node | null): boolean {
  if (node?.type === 'ArrayExpression') return node.elements.length === 1 && namesDotEnv(node.elements[0]!);
  return !!node && /^(?:\.\/)?\.env$/.test(String(constantOf(node)?.value));
}

function hasPlainOptions(options: Node | undefined, matters: (name: string) => boolean): boolean {
  return optionNames(options).every((name, index) => {
    if (name === undefined || options?.type !== 'ObjectExpression') return false;
    const option = options.properties[index]!;
    const isPath = name === 'path' || name === 'envFilePath';
    return isPath ? option.type === 'ObjectProperty' && namesDotEnv(option.value) : !matters(name);
  });
}

function runsPlainly({ parent }: Place): boolean {
  const decides = /Function|Method|ClassProperty|^For|While|Switch|Catch|Logical|Conditional/;
  return !parent || (!decides.test(parent.node.type) && runsPlainly(parent));
}

export function loaderAt(place: Place): LoaderCall | undefined {
  const { node, scope } = place;
  const imported = importAt(place)?.specifier;
  if (!imported && !isCall(node)) return undefined;
  const usual = { place, isPlain: false, validates: false, isPlainlyWritten: runsPlainly(place) };
  if (imported && PRELOADS.test(imported))
    return {
      ...usual,
      kind: node.type === 'ImportDeclaration' ? 'import' : 'call',
      isPlain: imported.startsWith('dotenv/'),
    };
  if (!isCall(node)) return undefined;

  const [module = '', ...keys] = modulePath(node.callee, scope) ?? [];
  const method = keys.at(-1) ?? 'default';
  const [options] = node.arguments;
  if (module === '@nestjs/config' && method === 'forRoot') {
    const names = optionNames(options);
    return {
      place,
      kind: 'nest',
      isPlain: hasPlainOptions(options, (name) => NEST_OPTIONS.test(name)),
      validates: names.includes('validate') || names.includes('validationSchema'),
      isPlainlyWritten: usual.isPlainlyWritten && !names.includes(undefined),
    };
  }
  const isBuiltIn = /^(?:node:)?process$/.test(module) && method === 'loadEnvFile';
  if (isBuiltIn || (module === 'dotenv-safe' && METHODS.test(method))) return { ...usual, kind: 'strict-call' };
  const isKnown = PACKAGES.test(module) ? METHODS.test(method) : module === '@next/env' && method === 'loadEnvConfig';
  const isPlain = module === 'dotenv' && hasPlainOptions(options, (name) => !LOGGING_OPTIONS.test(name));
  return isKnown ? { ...usual, kind: 'call', isPlain } : undefined;
}
