import { existsSync } from 'node:fs';
import { shown } from '../../project/locate';
import type { Unparsed } from '../extract/source-text';
import type { Difference } from './decide/proof';
import { notesOf, type Note } from './notes';
import type { Plan } from './plan';
import { REASONS, type Reason } from './reasons';
import type { SourceFile } from './scan/scan-file';
import type { Usage } from './scan/usage';

interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly name: string | null;
}

/** What `--json` prints. It quotes no line of code and no value. */
export interface Report {
  readonly written: boolean;
  readonly files: readonly { readonly file: string; readonly change: 'create' | 'update' }[];
  readonly moved: readonly Place[];
  readonly variables: readonly {
    readonly name: string;
    /** Null if the classes declared it already. */
    readonly type: string | null;
    readonly looksRequired: boolean;
    readonly differences: readonly Difference[];
  }[];
  readonly settings: readonly { readonly name: string; readonly file: string; readonly overriddenIn: string }[];
  readonly left: readonly (Place & { readonly reason: Reason; readonly cause: string; readonly nextStep: string })[];
  readonly followingTests: readonly string[];
  readonly unparsed: readonly Unparsed[];
  readonly notes: readonly Note[];
}

function placeOf({ file, usage: { read } }: { file: SourceFile; usage: Usage }): Place {
  return { file: shown(file.path), line: read.line, column: read.column, name: read.name };
}

function byPlace(a: Place, b: Place): number {
  return a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1;
}

/** To be called before the files are written. */
export function reportOf(plan: Plan, written: boolean): Report {
  const { variables, settings, left } = plan.decisions;
  return {
    written: written && plan.files.length > 0,
    files: plan.files.map(({ path }) => ({ file: shown(path), change: existsSync(path) ? 'update' : 'create' })),
    moved: variables.flatMap(({ reads }) => reads.map(placeOf)).sort(byPlace),
    variables: variables.map(({ name, declaration, reads, differences }) => ({
      name,
      type: declaration?.candidate.type ?? null,
      looksRequired:
        !!declaration &&
        declaration.candidate.fallback === undefined &&
        reads.some(({ variable }) => variable.looksRequired),
      differences,
    })),
    settings: settings.map(({ name, file, choice }) => ({
      name,
      file: shown(file.path),
      overriddenIn: choice.environment,
    })),
    left: left
      .map((read) => ({
        ...placeOf(read),
        reason: read.reason,
        cause: REASONS[read.reason][0],
        nextStep: REASONS[read.reason][1],
      }))
      .sort(byPlace),
    followingTests: plan.tests.following.map(({ path }) => shown(path)),
    unparsed: plan.survey.unparsed,
    notes: notesOf(plan),
  };
}
