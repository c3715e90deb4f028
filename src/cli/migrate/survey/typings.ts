import { descendants, keyName, parseSource, textOf } from '../../syntax';

function interfacesIn(text: string): { names: string[]; isOpen: boolean }[] {
  let nodes;
  try {
    nodes = descendants(parseSource(text, 'typings.ts'));
  } catch {
    return [{ names: [], isOpen: true }];
  }
  return nodes.flatMap((node) => {
    if (node.type !== 'TSInterfaceDeclaration' || node.id.name !== 'ProcessEnv') return [];
    const members = node.body.body.filter(
      (member) => !/^(?:readonly )?[\w'"]+(?:\?: string|\??: string \| undefined)[;,]?$/.test(textOf(member, text)),
    );
    const names = members.flatMap((member) => ('key' in member ? (keyName(member.key, false) ?? []) : []));
    return [{ names, isOpen: !!node.extends?.length || names.length < members.length }];
  });
}

/** Whether the project gives a name in ProcessEnv another type than `string | undefined`. */
export function findRetyped(texts: readonly string[]): (name: string) => boolean {
  const interfaces = texts.filter((text) => /\binterface\s+ProcessEnv\b/.test(text)).flatMap(interfacesIn);
  return (name) => interfaces.some(({ names, isOpen }) => isOpen || names.includes(name));
}
