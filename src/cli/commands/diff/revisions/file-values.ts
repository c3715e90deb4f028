import { resolve } from 'node:path';
import { bracedNames } from '../../../../core/base/names';
import { attempt } from '../../../../core/base/thrown';
import type { ClassPlan } from '../../../../core/plan/plan';
import { hasPrivateKey, MASK, type Redact } from '../../../../core/secrets/credentials';
import { isMasked } from '../../../../core/secrets/secrecy';
import { Lookup } from '../../../../core/sources/lookup';
import { textIn, type Assignment } from '../../../../core/sources/source';
import type { Spec } from '../../../../core/variables/spec';
import { portablePath } from '../../../../project/locate';
import { byName, type Item, type Items } from '../../../app/describe/description';
import { fingerprintOf } from '../../../app/describe/fingerprints';
import { plainItem } from '../../../app/describe/rules';
import { isSafeToPrint } from '../../../app/display';

export interface FileValue extends Item {
  readonly isBlank: boolean;
  /** The names that it refers to with `${…}`. */
  readonly references: readonly string[];
  /** Those of them that have no fallback. */
  readonly needs: readonly string[];
}

/** The lines that decide in a plan's files. Nothing is decrypted. */
function winningLines({ sources: { files } }: ClassPlan): { line: Assignment; expanded: string | undefined }[] {
  const lookup = new Lookup(files);
  return [...new Set(files.flatMap((file) => [...file.names()]))]
    .map((name) => ({
      line: lookup.candidatesOf(name)[0]!.raw as Assignment,
      expanded: attempt(() => lookup.read(name)?.text),
    }))
    .filter(({ line }) => !line.isContinuation);
}

/** The line, and those that it extends by referring to its own name. A reference may get its value on the server. */
function writtenForms({ name, text, quote }: Assignment, { sources: { files } }: ClassPlan): string[] {
  if (quote === "'" || !text.includes('${')) return [];
  if (!text.includes(`\${${name}`)) return [text];
  return files.flatMap((file) => textIn(file, name) ?? []);
}

/**
 * The winning line of each name in the committed .env files that a class reads. The owner is the file.
 * @param specs The declarations of each key, in any class. Nothing says that an undeclared key is no secret.
 */
export function describeFileValues(
  plan: ClassPlan,
  root: string,
  specs: (key: string) => readonly Spec[] | undefined,
  redact: Redact,
): Items<FileValue> {
  const values = winningLines(plan).map(({ line, expanded }) => {
    const { name, text } = line;
    const isShown =
      specs(name)?.every((spec) => isSafeToPrint(spec, text)) && !hasPrivateKey(text) && !text.startsWith('encrypted:');
    const written = writtenForms(line, plan);
    // A fallback stands for the variable before it, which may be a secret that nothing declares.
    const shownText = text.replace(/(\$\{(\w+):?[-+])[^]*\}/, (whole, start: string, other: string) =>
      isMasked({ name: other }) ? `${start}${MASK}}` : whole,
    );
    return {
      ...plainItem(name, isShown ? redact(shownText) || '""' : MASK, portablePath(root, resolve(line.origin))),
      fingerprint: fingerprintOf(expanded ?? text, written),
      isBlank: !text.trim(),
      needs: written.join().match(/(?<=\$\{)\w+(?=\}|:?\?)/g) ?? [],
      references: bracedNames(written.join()),
    };
  });
  return byName(values);
}
