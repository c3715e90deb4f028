import { groupBy } from '../../../../core/base/group-by';
import type { Spec } from '../../../../core/variables/spec';
import { contains, isTypeScriptFile } from '../../../syntax/tree';
import type { SourceFile } from '../reading/source-file';
import type { Usage } from '../reading/usage';
import type { Reason } from '../reasons';
import type { CarriedSchema, SchemaDecision } from '../schema/carry';
import type { Survey } from '../survey/survey';
import { evidenceFinder } from './evidence';
import { obstacleFinder } from './obstacles';
import { alreadyDeclared, declaredAnew, fitToDeclared, type MovedRead, type MovedVariable } from './variables';

export interface LeftRead {
  readonly file: SourceFile;
  readonly usage: Usage;
  readonly reason: Reason;
}

export interface Decisions {
  readonly variables: readonly MovedVariable[];
  readonly left: readonly LeftRead[];
  readonly schemas: readonly SchemaDecision[];
  readonly carried: CarriedSchema | undefined;
}

/** A destructuring moves whole or not at all. So do a TypeScript file's reads of a name, since one narrows another. */
function leaveTiedReads(file: SourceFile, reasons: Map<Usage, Reason>): void {
  for (const [left, reason] of reasons) {
    const narrows = isTypeScriptFile(file.path) && reason !== 'presence';
    for (const usage of file.usages.filter((other) => !reasons.has(other))) {
      if (left.pattern !== undefined && usage.pattern === left.pattern) reasons.set(usage, 'pattern');
      else if (narrows && usage.read.name === left.read.name) reasons.set(usage, reason);
    }
  }
}

export function decide(survey: Survey, schemas: readonly SchemaDecision[]): Decisions {
  const carried = schemas.find((decision) => decision.kind === 'carried');
  const obstacleTo = obstacleFinder(survey, carried);
  const evidenceOf = evidenceFinder(survey);
  const specsOf = (name: string): readonly (Spec | undefined)[] =>
    carried?.fields.find(({ entry }) => entry.name === name)?.specs ?? survey.existing?.specsOf(name) ?? [];

  function judge(file: SourceFile, usage: Usage): MovedRead | Reason {
    const { shape: variable } = usage;
    if (variable.kind === 'fixed') return survey.roles.obstacles.get(file) ?? variable.reason;
    const { name } = variable;
    const read = { file, usage, variable };
    const obstacle = obstacleTo(file, usage);
    if (obstacle) return obstacle;
    if (specsOf(name).some(Boolean)) return fitToDeclared(read, specsOf(name), evidenceOf(name)) ?? 'declared';
    const type = survey.typeOf(name);
    const reliesOnType = survey.checksNulls && isTypeScriptFile(file.path) && !variable.takesUndefined;
    return type === 'other' ? 'typed' : type === 'string' && reliesOnType ? 'always-set' : read;
  }

  const free: MovedRead[] = [];
  const left: LeftRead[] = [];
  for (const file of survey.roles.app) {
    const removed = file === carried?.schema.file.source ? carried.rewrite.removed : [];
    const reasons = new Map<Usage, Reason>();
    const reads: MovedRead[] = [];
    for (const usage of file.usages.filter(({ start }) => !removed.some((range) => contains(range, start)))) {
      const verdict = judge(file, usage);
      if (typeof verdict === 'string') reasons.set(usage, verdict);
      else reads.push(verdict);
    }
    leaveTiedReads(file, reasons);
    free.push(...reads.filter(({ usage }) => !reasons.has(usage)));
    reasons.forEach((reason, usage) => left.push({ file, usage, reason }));
  }

  const variables = [...groupBy(free, ({ variable }) => variable.name)].map(([name, reads]) => {
    const specs = specsOf(name).filter((spec) => spec !== undefined);
    return specs.length ? alreadyDeclared(name, reads, specs) : declaredAnew(reads, evidenceOf(name), survey);
  });
  return { variables: variables.sort((a, b) => (a.name < b.name ? -1 : 1)), left, schemas, carried };
}
