import type { Resolution } from '../../../../core/plan/resolution';
import { resolvedValues, searchableSecrets, secretsInFiles } from '../../../../core/reporting/secret-values';
import { isMasked } from '../../../../core/secrets/secrecy';
import { keysOf } from '../../../../core/sources/keys';
import { textIn } from '../../../../core/sources/source';
import { writtenDefault } from '../../../../core/variables/convert';
import type { App } from '../../../app/loading/load-app';
import { allDeclarations } from '../../../app/members';

/** What must not be printed. One revision's secret is as secret in the other. */
export interface Secrets {
  readonly names: readonly string[];
  readonly texts: readonly string[];
}

export function secretsOfRevision(
  app: App,
  resolutions: readonly Resolution[],
  deployed: readonly Resolution[],
): Secrets {
  const secretSpecs = allDeclarations(app).filter(([name, spec]) => isMasked({ name, spec }));
  const names = secretSpecs.flatMap(([name, spec]) => keysOf(name, spec).map((key) => key.name));
  const isSecret = new Set(names);
  const lines = resolutions.flatMap(({ plan }) => plan.sources.files);
  const values = [
    ...secretSpecs.map(([name, spec]) => ({ name, spec, text: writtenDefault(spec) ?? '' })),
    ...[...new Set(lines)].flatMap((file) =>
      Array.from(file.names(), (name) => ({ name, spec: { isSecret: isSecret.has(name) }, text: textIn(file, name)! })),
    ),
  ];
  const texts = values.flatMap((value) => searchableSecrets({ ...value, value: undefined, isScalar: false }));
  return {
    names,
    texts: [
      ...new Set([
        ...texts,
        ...resolutions.flatMap(secretsInFiles),
        ...deployed.flatMap(resolvedValues).flatMap(searchableSecrets),
      ]),
    ],
  };
}
