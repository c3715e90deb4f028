import type * as Babel from '@babel/types';

interface PluginApi {
  readonly types: typeof Babel;
  readonly template: { statement(code: string, options: object): (values: object) => Babel.Statement };
}

const DECORATE = `{
  const descriptor = DECORATORS.reduceRight((last, decorate) => decorate(this.prototype, KEY, last) ?? last, undefined);
  if (descriptor) Object.defineProperty(this.prototype, KEY, descriptor);
}`;

/** A Babel plugin, because jiti fails on decorated fields. It applies their decorators as tsc's legacy mode does. */
export function decoratedFields({ types, template }: PluginApi): object {
  const decorate = template.statement(DECORATE, { placeholderPattern: /^(?:DECORATORS|KEY)$/ });

  function rewrite(member: Babel.ClassBody['body'][number]): Babel.ClassBody['body'] {
    if (member.type !== 'ClassProperty' || member.static || !member.decorators?.length) return [member];
    const key =
      member.key.type === 'Identifier' && !member.computed ? types.stringLiteral(member.key.name) : member.key;
    const block = types.staticBlock([
      decorate({ DECORATORS: types.arrayExpression(member.decorators.map(({ expression }) => expression)), KEY: key }),
    ]);
    member.decorators = null;
    return member.value ? [member, block] : [block];
  }

  const visitClassBody = ({ node }: { node: Babel.ClassBody }): void => {
    node.body = node.body.flatMap(rewrite);
  };
  return {
    visitor: { Program: (path: { traverse(visitor: object): void }) => path.traverse({ ClassBody: visitClassBody }) },
  };
}
