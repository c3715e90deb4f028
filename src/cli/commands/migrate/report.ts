import { existsSync } from 'node:fs';
import { shown } from '../../../project/locate';
import type { Unparsed } from '../../syntax/source-text';
import type { Difference } from './decide/proof';
import { notesOf, type Note } from './notes';
import type { Plan } from './plan';
import type { SourceFile } from './reading/source-file';
import type { Usage } from './reading/usage';
import { REASONS, type Reason } from './reasons';

interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly name: string | null;
}

/** What `--json` prints. It quotes no value, and no code but the declarations of a schema that was left. */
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
  readonly schemas: readonly {
    readonly library: string;
    readonly file: string;
    readonly line: number;
    readonly variables: readonly string[];
    /** Why it was left. Null if it was carried over. */
    readonly cause: string | null;
    /** Lines to paste, if it was left. */
    readonly declarations: readonly string[];
  }[];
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
  const { variables, left, schemas, carried } = plan.decisions;
  const fields = carried?.fields ?? [];
  return {
    written: written && plan.files.length > 0,
    files: plan.files.map(({ path }) => ({ file: shown(path), change: existsSync(path) ? 'update' : 'create' })),
    moved: variables.flatMap(({ reads }) => reads.map(placeOf)).sort(byPlace),
    variables: [
      ...fields.map(({ entry: { name }, differences }) => ({
        name,
        type: 'schema',
        looksRequired: false,
        differences,
      })),
      ...variables
        .filter(({ name }) => !fields.some(({ entry }) => entry.name === name))
        .map(({ name, declaration, looksRequired, differences }) => ({
          name,
          type: declaration?.type ?? null,
          looksRequired,
          differences,
        })),
    ],
    schemas: schemas.map(({ schema: { library, file, place, fields }, ...decision }) => ({
      library,
      file: shown(file.source.path),
      line: place.node.loc!.start.line,
      variables: fields.map(({ entry }) => entry.name),
      cause: decision.kind === 'left' ? decision.cause : null,
      declarations: decision.kind === 'left' ? decision.declarations : [],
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
