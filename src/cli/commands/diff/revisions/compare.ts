import { join, relative } from 'node:path';
import { didYouMean, fold } from '../../../../core/base/names';
import { usageError } from '../../../../core/base/thrown';
import { redactor } from '../../../../core/reporting/redact';
import { enterProject, hasClasses, projectAt, shown, type Project } from '../../../../project/locate';
import { errorText } from '../../../terminal/errors';
import { SECTIONS, type Change } from './change';
import { changesIn, optionChanges } from './changes';
import { committedFiles, mergeBase, repositoryRoot, unversionedPaths, workingFiles } from './git-files';
import { describeRevision, type ClassDescription, type Revision } from './revision';
import { withTemporaryFolder, writeSnapshot } from './snapshot';
import { variablesToSet } from './variable-changes';

/** One change, with all the environments that have it. */
export interface ChangeRow extends Change {
  readonly environments: string[];
}

export interface ChangeReport {
  readonly base: { readonly revision: string; readonly commit: string };
  readonly changes: readonly ChangeRow[];
  /** Imported files that have changed, with the settings that may be affected. */
  readonly notCompared: readonly { readonly file: string; readonly settings: readonly string[] }[];
}

/** Loads the project in one snapshot. An error speaks of the paths that the user knows. */
async function loadSnapshot(project: Project, root: string, copy: string, subject: string): Promise<Revision> {
  const copied = projectAt(join(copy, relative(root, project.root)));
  if (!copied || !hasClasses(copied.directory))
    throw usageError(
      `${subject} has no environment classes in ${shown(project.directory)}, so there is nothing to compare. "objenv show" lists today's.`,
    );
  const variables = { ...process.env };
  try {
    return await describeRevision({ ...copied, snapshotOf: project.root });
  } catch (error) {
    const message = errorText(error)
      .replaceAll(`${shown(copy)}/`, shown(root) === '.' ? '' : `${shown(root)}/`)
      .replaceAll(copy, root);
    throw usageError(
      `${subject} does not load with today's packages, so it cannot be compared. Fix or install what it needs, or name another revision.\n${message}`,
    );
  } finally {
    // The index file may have run a loader of .env files.
    for (const name of Object.keys(process.env)) if (!(name in variables)) delete process.env[name];
  }
}

/** The class that a revision has for a key. Without it, a user or a host gets the environment's own class. */
function classIn({ classes }: Revision, key: string, { environment }: ClassDescription): ClassDescription | undefined {
  return classes.get(key) ?? classes.get(`environments ${environment} `);
}

function changesOfClass(key: string, any: ClassDescription, base: Revision, head: Revision): Change[] {
  const [before, after] = [classIn(base, key, any), classIn(head, key, any)];
  const isEnvironment = key.startsWith('environments');
  const presence = (section: 'added' | 'removed'): Change => ({
    section,
    kind: 'environment',
    name: any.label,
    label: any.label,
    detail: isEnvironment ? 'an environment' : "a user's or a host's class",
  });
  return [
    ...(base.classes.has(key) ? [] : [presence('added')]),
    ...(head.classes.has(key) ? [] : [presence('removed')]),
    ...(before && after
      ? [
          ...changesIn(before, after, new Set([...base.secretNames, ...head.secretNames])),
          ...optionChanges(base.options, head.options),
        ]
      : []),
    ...(!before && after ? variablesToSet(undefined, after) : []),
  ];
}

/** The classes of these environments, or all of them: the local ones first, and users' and hosts' last. */
function chosenClasses(base: Revision, head: Revision, names: readonly string[]): [string, ClassDescription][] {
  const all = [...new Map([...base.classes, ...head.classes])];
  const known = all.filter(([key]) => key.startsWith('environments')).map(([, { label }]) => label);
  const unknown = names.find((name) => !known.map(fold).includes(fold(name)));
  if (unknown !== undefined)
    throw usageError(
      `Neither revision has the environment ${JSON.stringify(unknown)}.${didYouMean(unknown, known)} Known: ${known.join(', ')}.`,
    );
  const rank = ([key, { isDeployed }]: [string, ClassDescription]): number =>
    key.startsWith('environments') ? Number(isDeployed) : 2;
  return all
    .filter(([, { environment }]) => !names.length || names.map(fold).includes(environment))
    .sort((a, b) => rank(a) - rank(b) || a[1].label.localeCompare(b[1].label, 'en'));
}

function changedModules(
  base: Revision,
  head: Revision,
  classes: readonly ClassDescription[],
): ChangeReport['notCompared'] {
  const changed = [...head.modules].filter(
    ([file, { fingerprint }]) => base.modules.has(file) && base.modules.get(file)!.fingerprint !== fingerprint,
  );
  return changed.map(([file]) => {
    const importers = new Set([file]);
    for (const imported of importers)
      for (const [other, { imports }] of head.modules) if (imports.includes(imported)) importers.add(other);
    const users = classes
      .flatMap(({ settings }) => [...settings.values()])
      .filter(({ modules }) => modules.some((module) => importers.has(module)));
    return { file, settings: [...new Set(users.map(({ label }) => label))] };
  });
}

/** What the working tree changes for each class, since its merge base with a revision. */
export async function changesSince(revision: string, names: readonly string[]): Promise<ChangeReport> {
  const project = enterProject();
  const root = repositoryRoot(project.root);
  const commit = mergeBase(root, revision);
  const unversioned = unversionedPaths(root);
  const [head, base] = await withTemporaryFolder(async (folder) => {
    await writeSnapshot(root, join(folder, 'head'), workingFiles(root), unversioned);
    await writeSnapshot(root, join(folder, 'base'), committedFiles(root, commit), unversioned);
    return [
      await loadSnapshot(project, root, join(folder, 'head'), 'The working tree'),
      await loadSnapshot(project, root, join(folder, 'base'), `The base, ${commit.slice(0, 7)},`),
    ] as const;
  });

  const classes = chosenClasses(base, head, names);
  // What is a secret in one revision must not show in the other's text.
  const redact = redactor([...base.secrets, ...head.secrets]);
  const rows = new Map<string, ChangeRow>();
  for (const [key, description] of classes) {
    for (const change of changesOfClass(key, description, base, head)) {
      const id = JSON.stringify(change);
      if (!rows.has(id)) rows.set(id, { ...change, detail: redact(change.detail), environments: [] });
      rows.get(id)!.environments.push(description.label);
    }
  }
  const changes = Object.keys(SECTIONS).flatMap((section) =>
    [...rows.values()].filter((row) => row.section === section),
  );
  return {
    base: { revision, commit },
    changes,
    notCompared: changedModules(
      base,
      head,
      classes.map(([, description]) => description),
    ),
  };
}
