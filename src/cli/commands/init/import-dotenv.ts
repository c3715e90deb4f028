import { RESERVED_NAMES, STATICS } from '../../../core/classes/class-info';
import { guessDeclaration, propertyAccess, propertyKey } from '../../codegen/samples/guess-declaration';
import type { SampleVariable } from '../../codegen/samples/read-sample';
import { isTypeScript, stringLiteral, type Style } from '../../codegen/style';

/** Few apps can start without these. */
const ESSENTIAL_NAMES = {
  database: /(?:^|_)(?:DATABASE|DB|POSTGRES(?:QL)?|PG|MYSQL|MONGO(?:DB)?)_(?:UR[LI]|HOST|PASSWORD|CONNECTION_STRING)$/,
  ownSecret:
    /(?:^|_)(?:SESSION|COOKIE|JWT|AUTH|NEXTAUTH|APP)_SECRET(?:_KEY)?$|^SECRET(?:_KEY)?(?:_BASE)?$|ENCRYPTION_KEY$/,
  ownAddress: /^(?:(?:NEXT_PUBLIC_)?(?:APP|BASE|SITE|PUBLIC)_)?URL$/,
};
const MAX_LISTED = 8;

/** The first of the variables that are optional for want of a word on them, though they look required. */
export function likelyRequired(variables: readonly SampleVariable[]): string[] {
  return variables
    .filter(({ name, isUndecided }) => isUndecided && Object.values(ESSENTIAL_NAMES).some((kind) => kind.test(name)))
    .map(({ name }) => name)
    .slice(0, MAX_LISTED);
}

/** A method's name in camel case, which is then taken too. */
function settingName(variable: string, taken: Set<string>): string {
  const words = variable
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);
  let name = words
    .map((word, index) => (index ? word[0]!.toUpperCase() + word.slice(1) : word))
    .join('')
    .replace(/^(?=\d|$)/, 'setting');
  while (taken.has(name) || name in Object.prototype) name += 'Setting';
  taken.add(name);
  return name;
}

/** Adds a declaration and a setting to the AppEnvironment template for each variable. */
function withDeclarations(template: string, variables: readonly SampleVariable[], style: Style): string {
  const taken = new Set([
    ...RESERVED_NAMES,
    ...STATICS,
    'publicSettings',
    'then',
    'port',
    'remoteTimeoutSeconds',
    'uploadBucket',
  ]);
  const declarations: string[] = [];
  const settings: string[] = [];
  let code = template;
  for (const { name, sample, description, isOptional } of variables) {
    const guess = guessDeclaration({ name, values: [sample], isOptional, description });
    if (name === 'PORT') {
      // The template has it already, with a setting.
      if (/^\d{1,5}$/.test(sample) && +sample < 65536) code = code.replace('default(3000)', `default(${+sample})`);
      if (description) code = code.replace(/\.describe\(.*\)/, () => `.describe(${stringLiteral(description)})`);
      continue;
    }
    // A text may be a secret that nothing marks as one.
    const isSafe = guess.valueType === 'number' || guess.valueType === 'boolean';
    const example = isSafe && sample ? `.example(${stringLiteral(sample)})` : '';
    declarations.push(`  ${propertyKey(name)}: ${guess.code}${example},\n`);
    const returnType = isTypeScript(style) ? `: ${guess.valueType}${isOptional ? ' | undefined' : ''}` : '';
    settings.push(
      `  ${settingName(name, taken)}()${returnType} {\n    return this.vars${propertyAccess(name)};\n  }\n\n`,
    );
  }
  return code.replace(/^\}\) \{\n/m, (opening) => declarations.join('') + opening + settings.join(''));
}

/** A parent class's template, adapted to the variables of a .env file. */
export function withImportedVariables(
  className: string,
  template: string,
  variables: readonly SampleVariable[],
  style: Style,
): string {
  if (className === 'AppEnvironment') return withDeclarations(template, variables, style);
  // A sample declaration must not replace the app's own of the same name.
  const collides = variables.some(({ name }) => template.includes(`\n  ${name}: v.`));
  return collides ? template.replace(/^import \{ v \}.*\n/, '').replace(/\.withVariables\(\{\n.*\n\}\)/, '') : template;
}
