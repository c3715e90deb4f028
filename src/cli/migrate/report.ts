import { existsSync } from 'node:fs';
import { dependsOn, shown } from '../../project/locate';
import type { Unparsed } from '../extract/source-text';
import type { Difference } from './decide/proof';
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

export interface Note {
  readonly code: 'install' | 'environments' | 'loader' | 'other-loader' | 'preloaded' | 'tests';
  readonly message: string;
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

function notesOf({ survey, tests, files }: Plan): Note[] {
  const { project, loading, existing } = survey;
  const loaderPlace = ({ path, loader }: SourceFile): string =>
    loader ? `${shown(path)}:${loader.line}` : shown(path);
  const notes: Note[] = loading.strangers.map((file) => ({
    code: 'other-loader',
    message: `${loaderPlace(file)} fills process.env in a way that the index file cannot repeat.`,
  }));
  const note = (code: Note['code'], message: string): void => void notes.push({ code, message });
  if (!files.length) return notes;

  if (!dependsOn(project.root, 'objectified-environments'))
    note('install', 'The app now needs objectified-environments when it runs. Add it to the dependencies.');
  note(
    'environments',
    'A NODE_ENV or APP_ENV with no class is now an error. If a deployment uses a name that this project does not mention, run "objenv generate environment NAME".',
  );
  if (loading.main && !existing)
    note(
      'loader',
      `The index file repeats the loader at ${loaderPlace(loading.main)}, and reads no other file. Change the two together.`,
    );
  if (loading.isPreloaded && !existing && (!loading.main || dependsOn(project.root, 'next')))
    note(
      'preloaded',
      'A script or framework loads .env files before the app starts, and "objenv check" does not see that. Name them, as in "objenv check -e development --from .env".',
    );
  if (tests.withoutLoader.length && !existing) {
    const [first, ...others] = tests.withoutLoader;
    const which = `${shown(first!.path)}${others.length ? ` and ${others.length} more test files` : ''}`;
    const effect = tests.loaderCondition ? `loads them only if ${tests.loaderCondition}` : 'now loads them there too';
    note('tests', `${which} never loaded the app's .env files. The index file ${effect}.`);
  }
  return notes;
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
