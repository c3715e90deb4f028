import type { Node } from '@babel/types';
import { memoized } from '../../../core/base/memoized';
import { isDefined } from '../../../core/base/objects';
import { lineage } from '../../../core/classes/class-info';
import type { Entry, EnvironmentClass } from '../../../core/classes/registry';
import type { Redact } from '../../../core/secrets/credentials';
import type { ClassSource, SourceFile } from '../../syntax/class-source';
import { parseCompiled } from '../../syntax/member-syntax';
import type { App } from '../loading/load-app';
import type { ClassCatalog } from '../members';
import { fingerprintOf, fingerprintOfCode } from './fingerprints';
import { outerCodeReader, type OuterCode } from './outer-code';

/** What the parts of a description are made with. */
export interface Describer {
  readonly catalog: ClassCatalog;
  readonly redact: Redact;
  outerCode(code: readonly Node[], file: SourceFile | undefined): OuterCode;
  /** The file in which a class is written. One from `withVariables()` or the like is written in its child's. */
  fileOf(Class: EnvironmentClass, entry: Entry): ClassSource | undefined;
  /** A fingerprint of a function's code, with what it uses from that file. */
  fingerprintOfFunction(fn: unknown, file: SourceFile | undefined): string;
}

export function createDescriber({ root }: App, catalog: ClassCatalog, redact: Redact): Describer {
  const outerCode = outerCodeReader(root, catalog);
  const fingerprintsIn = memoized((file: SourceFile | undefined) =>
    memoized((source: string) => {
      const node = parseCompiled(source)?.node;
      return node ? fingerprintOf(fingerprintOfCode(node), outerCode([node], file).names) : source;
    }),
  );
  return {
    catalog,
    redact,
    outerCode,
    fileOf(Class, entry) {
      const classes = lineage(entry.Class);
      return classes.slice(classes.indexOf(Class)).map(catalog.sourceOf).find(isDefined);
    },
    fingerprintOfFunction: (fn, file) => fingerprintsIn(file)(String(fn)),
  };
}
