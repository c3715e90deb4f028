import type { Node } from '@babel/types';
import type { Place } from '../../extract/find-reads';
import { modulePath } from '../../extract/module-path';
import { isCall, keyName } from '../../syntax';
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

export function loaderAt(place: Place): LoaderCall | undefined {
  const { node, scope } = place;
  const found = (kind: LoaderCall['kind'], isPlain: boolean, validates = false): LoaderCall => ({
    place,
    kind,
    isPlain,
    validates,
  });
  const imported = importAt(place)?.specifier;
  if (imported && PRELOADS.test(imported))
    return found(node.type === 'ImportDeclaration' ? 'import' : 'call', imported.startsWith('dotenv/'));
  if (!isCall(node)) return undefined;

  const [module = '', ...keys] = modulePath(node.callee, scope) ?? [];
  const method = keys.at(-1) ?? 'default';
  const [options] = node.arguments;
  if (module === '@nestjs/config' && method === 'forRoot') {
    const validates = optionNames(options).some((name) => name === 'validate' || name === 'validationSchema');
    return found(
      'nest',
      hasPlainOptions(options, (name) => NEST_OPTIONS.test(name)),
      validates,
    );
  }
  if (module === 'dotenv-safe' && METHODS.test(method)) return found('strict-call', false);
  if (PACKAGES.test(module) && METHODS.test(method))
    return found('call', module === 'dotenv' && hasPlainOptions(options, (name) => !LOGGING_OPTIONS.test(name)));
  const isBuiltIn = /^(?:node:)?process$/.test(module) && method === 'loadEnvFile';
  if (isBuiltIn) return found('strict-call', false);
  return module === '@next/env' && method === 'loadEnvConfig' ? found('call', false) : undefined;
}
