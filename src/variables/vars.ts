import { ObjenvError } from '../errors/objenv-error';
import { didYouMean } from '../names/nearest';
import { isText } from '../objects/objects';
import { hider } from '../secrets/hide';
import { hasPrivateKey } from '../secrets/private-key';
import { shownValue } from '../secrets/secrecy';
import { isProblem, type Evaluation, type Outcome } from './evaluate';
import { secretsOf } from './held-values';
import { reportError } from './report';

export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

export type Vars = Readonly<Record<string, unknown>>;

function maskedCopy(evaluation: Evaluation): Vars {
  const hide = hider(secretsOf(evaluation));
  const shown = (outcome: Outcome): unknown =>
    isProblem(outcome) || outcome.state === 'inactive' ? `[${outcome.state}]` : shownValue(outcome, hide);
  return Object.fromEntries(evaluation.outcomes.map((outcome) => [outcome.name, shown(outcome)]));
}

function describeProperty(outcome: Outcome, evaluation: Evaluation, subject: string | undefined): PropertyDescriptor {
  const { name, spec, state, reading, value } = outcome;
  if (state === 'inactive') {
    return {
      get() {
        throw new ObjenvError(
          'OBJENV_INACTIVE_GROUP',
          `${name} is in the group ${spec.groups!.join(', ')}, which is not active. Add it to the groups option or OBJENV_GROUPS.`,
        );
      },
    };
  }
  if (isProblem(outcome)) {
    return {
      enumerable: true,
      get() {
        throw reportError([outcome], evaluation, subject);
      },
    };
  }
  // Behind a getter, a secret stays out of printers that skip custom inspection, such as console.dir.
  const isSecret = spec.isSecret || reading?.isSecret || hasPrivateKey(value);
  return isSecret ? { enumerable: true, get: () => value } : { enumerable: true, value };
}

/** The frozen object of values. Only a name that is not on it reaches the proxy, so real reads pay nothing. */
export function createVars(evaluation: Evaluation, subject?: string): Vars {
  const masked = (): Vars => maskedCopy(evaluation);
  const prototype = new Proxy(
    { toJSON: masked, [INSPECT]: masked },
    {
      get(target, name, receiver) {
        if (isText(name) && /^[A-Z][A-Z\d_]*$/.test(name)) {
          throw new ObjenvError(
            'OBJENV_UNDECLARED',
            `${name} is not declared. Add it to the declarations.${didYouMean(name, [...evaluation.contract.specs.keys()])}`,
          );
        }
        return Reflect.get(target, name, receiver) as unknown;
      },
    },
  );
  const vars = Object.create(prototype) as Vars;
  for (const outcome of evaluation.outcomes)
    Object.defineProperty(vars, outcome.name, describeProperty(outcome, evaluation, subject));
  return Object.freeze(vars);
}
