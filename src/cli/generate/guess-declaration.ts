import { looksSecret } from '../../secrets/names';
import { duration } from '../../variables/types/duration';
import { stringLiteral } from './style';

export interface Guess {
  /** Such as `v.port()`. */
  readonly code: string;
  readonly valueType: 'string' | 'string[]' | 'number' | 'boolean';
  /** A sample of it is safe to copy into code. */
  readonly isPublic: boolean;
}

/** The library reads these itself. */
export function isSteeringVariable(name: string): boolean {
  return /^(?:NODE_ENV|APP_ENV|OBJENV_(?:USER|HOST|GROUPS|VALIDATE))$/.test(name);
}

export function propertyKey(name: string): string {
  // A plain __proto__ key would set the prototype.
  return name === '__proto__' ? "['__proto__']" : /^[a-z_]\w*$/i.test(name) ? name : stringLiteral(name);
}

/** A first declaration for a variable, from its name and a sample value if there is one. */
export function guessDeclaration(name: string, sample = ''): Guess {
  const scalar = (type: string, valueType: Guess['valueType']): Guess => ({
    code: `v.${type}()`,
    valueType,
    isPublic: true,
  });
  const text = (code: string): Guess => ({ code, valueType: 'string', isPublic: false });
  // Node and common libraries read these from process.env themselves.
  if (/^(?:DEBUG|TZ)$/.test(name) && !/^(?:true|false)$/i.test(sample)) return text('v.string().exported()');
  const isUrl = sample ? /^[a-z][a-z\d+]*:\/\//i.test(sample) : /(?:^|_)UR[LI]$/i.test(name);
  const isAmount = /_(?:TTL|TIMEOUT|SECONDS|MS|LENGTH|EXPIRES_IN)$/i.test(name) && /^\d{1,7}[a-z]{0,2}$/.test(sample);
  const isSecret = (looksSecret(name) && !isAmount) || /(?:^|_)(?:PIN|OTP|WEBHOOK)(?:$|_)/i.test(name);
  if (isUrl && /,\s*[a-z]+:\/\//i.test(sample))
    return {
      ...text(isSecret || sample.includes('@') ? 'v.array(v.url()).secret()' : 'v.array(v.url())'),
      valueType: 'string[]',
    };
  if (isUrl)
    return text(
      isSecret || sample.includes('@') || /DATABASE|DB_|REDIS|MONGO|POSTGRES|AMQP/i.test(name)
        ? 'v.url().secret()'
        : 'v.url()',
    );
  if (isSecret) return text('v.string().secret()');
  if (/(?:^|_)PORT$/i.test(name) && /^\d{0,5}$/.test(sample)) return scalar('port', 'number');
  if (
    sample
      ? /^(?:true|false|yes|no|on|off)$/i.test(sample)
      : /^(?:IS|ENABLE|DISABLE|USE|SKIP)_|_(?:ENABLED|DISABLED)$/.test(name)
  )
    return scalar('boolean', 'boolean');
  // Longer runs of digits, and those with a leading zero, are identifiers.
  if (/^-?(?:0|[1-9]\d{0,6})$/.test(sample) && !/_ID$|VERSION/i.test(name)) return scalar('integer', 'number');
  if (/^-?\d{1,6}\.\d{1,6}$/.test(sample) && !/VERSION/i.test(name)) return scalar('number', 'number');
  if (/TIMEOUT|TTL|INTERVAL|DELAY|DURATION|EXPIR/i.test(name) && typeof duration.parse(sample, undefined) === 'number')
    return scalar('duration', 'number');
  return text('v.string()');
}
