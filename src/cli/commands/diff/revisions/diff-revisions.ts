// `objenv diff --base`: copies both revisions, finds their apps, and compares each.
import { join, relative } from 'node:path';
import { isString } from '../../../../core/base/objects';
import { usageError } from '../../../../core/base/thrown';
import { processSecrets } from '../../../../core/secrets/secrecy';
import {
  enterProject,
  findProject,
  hasClasses,
  packageRoot,
  portablePath,
  projectAt,
  shown,
  startFolder,
} from '../../../../project/locate';
import { COULD_NOT_RUN } from '../../../app/each-app';
import { appsIn, workspaceAt } from '../../../files/workspace-packages';
import { errorText } from '../../../terminal/errors';
import { printWarning } from '../../../terminal/print';
import type { Format } from '../flags';
import { compareRevisions, type Differences } from './compare';
import { baseCommit, repositoryRoot } from './git/base-commit';
import { writeTrees, type Side, type Trees } from './git/trees';
import { printReport, printWorkspace, type AppReport, type Report } from './report';
import type { Revision } from './revision';
import { linkDependencies, withTemporaryFolder } from './snapshot';
import { startWorker, type RevisionWorker } from './worker';

export interface Question {
  readonly revision: string;
  /** The environments to speak of. None means all. */
  readonly names: readonly string[];
  /** With --values, how long to wait for a setting. */
  readonly timeout: number | undefined;
}

interface Copies extends Trees {
  readonly root: string;
  readonly scratch: string;
  readonly commit: string;
}

const SIDES = ['head', 'base'] as const;
const NO_APP: Revision = { classes: new Map(), options: new Map(), files: new Map(), secretNames: new Set() };

/** A worker for one side of an app, if that side has it. */
function workerFor(app: string, side: Side, copies: Copies, { timeout }: Question): RevisionWorker | undefined {
  const { root, scratch, commit, files } = copies;
  const folder = join(scratch, side);
  const project = projectAt(join(folder, app));
  if (!project || !hasClasses(project.directory)) return undefined;
  const request = {
    project: { ...project, snapshotOf: join(root, app) },
    snapshot: { folder, files: files[side] },
    variables: { ...process.env },
    timeout,
  };
  const subject = side === 'head' ? 'The working tree' : `The base, ${commit.slice(0, 7)},`;
  return startWorker(request, (cause) =>
    usageError(
      `${subject} does not load with today's packages and no variables, so it cannot be compared. Fix or install what it needs, or name another revision.\n${cause.replaceAll(folder, root)}`,
    ),
  );
}

async function compareApp(app: string, copies: Copies, question: Question): Promise<Differences> {
  const workers = SIDES.map((side) => workerFor(app, side, copies, question));
  try {
    if (!workers.some(Boolean))
      throw usageError(
        `Neither revision has environment classes in ${shown(join(copies.root, app))} that git does not ignore.`,
      );
    if (!workers[0])
      printWarning(
        `The working tree has no classes where the base has them, in ${shown(join(copies.root, app))}. If they have moved, set objenv.directory in package.json.`,
      );
    // If both fail, the working tree's failure is the one to report.
    const inOrder = async <Value>(promises: (Value | Promise<Value>)[]): Promise<Value[]> => {
      await Promise.allSettled(promises);
      return Promise.all(promises);
    };
    const own = await inOrder(workers.map((worker) => worker?.secrets ?? { names: [], texts: [] }));
    const secrets = {
      names: own.flatMap(({ names }) => names),
      texts: [...own.flatMap(({ texts }) => texts), ...processSecrets().map(({ text }) => text)],
    };
    const [head, base] = await inOrder(workers.map((worker) => worker?.describe(secrets) ?? NO_APP));
    const unreadable = [...head!.classes.values()]
      .flatMap(({ deployments }) => [...deployments.values()])
      .find(isString);
    if (unreadable) throw usageError(unreadable.replaceAll(join(copies.scratch, 'head'), copies.root));
    const place = { app, headFolder: join(copies.scratch, 'head'), unseenSubmodules: copies.unseenSubmodules };
    const found = compareRevisions(base!, head!, question.names, place);
    const inRepository = (text: string): string =>
      SIDES.reduce((result, side) => result.replaceAll(join(copies.scratch, side), copies.root), text);
    return { ...found, changes: found.changes.map((row) => ({ ...row, detail: inRepository(row.detail) })) };
  } finally {
    for (const worker of workers) worker?.stop();
  }
}

/** The app around the working directory, or the apps of the workspace there, in either revision. */
async function appsOf({ root, scratch }: Copies): Promise<{ one: string } | { all: string[] }> {
  const here = findProject(startFolder);
  if (here) return { one: portablePath(root, here.root) };
  const base = join(scratch, 'base');
  const listed = await Promise.all(
    [root, base].map(async (top) => {
      const workspace = await workspaceAt(join(top, relative(root, packageRoot())));
      return workspace ? appsIn(workspace).map((app) => portablePath(top, app)) : [];
    }),
  );
  if (listed.flat().length) return { all: [...new Set(listed.flat())].sort() };
  const deleted = findProject(join(base, relative(root, startFolder)));
  return { one: deleted ? portablePath(base, deleted.root) : portablePath(root, enterProject().root) };
}

export function diffRevisions(question: Question, format: Format): Promise<number> {
  const root = repositoryRoot(startFolder);
  const commit = baseCommit(root, question.revision);
  return withTemporaryFolder(async (scratch) => {
    const copies = { ...writeTrees(root, commit, scratch), root, scratch, commit };
    for (const side of SIDES) await linkDependencies(root, join(scratch, side), copies.files[side], copies.unversioned);
    const reportOf = async (app: string): Promise<Report> => ({
      base: { revision: question.revision, commit },
      ...(await compareApp(app, copies, question)),
    });
    const apps = await appsOf(copies);
    if ('one' in apps) {
      printReport(await reportOf(apps.one), format);
      return 0;
    }
    const reports: AppReport[] = [];
    for (const app of apps.all) {
      const name = portablePath(packageRoot(), join(root, app));
      reports.push({ name, report: await reportOf(app).catch(errorText) });
    }
    printWorkspace(reports, format);
    return reports.some(({ report }) => isString(report)) ? COULD_NOT_RUN : 0;
  });
}
