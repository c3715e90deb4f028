import { execFile } from 'node:child_process';
import { readdirSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { ObjenvError } from '../../core/base/errors';
import { checkOptionNames, usageError } from '../../core/base/thrown';
import { ancestorsInRepository, findProject, type Project } from '../../project/locate';
import { settingsElement, withSettings } from '../public/html';
import { PUBLIC_SETTINGS_ERROR } from '../public/public-json';
import { clientGuard, isInside } from './client-guard';
import { unreachedWarning } from './unreached';

/** Runs `objenv public`. In a process of its own, the classes and the files are always read afresh. */
export function runPublicCommand(root: string, flags: readonly string[]): Promise<string> {
  const manifest = createRequire(join(root, 'package.json')).resolve('objectified-environments/package.json');
  const parameters = [join(dirname(manifest), 'dist/cli.js'), 'public', ...flags];
  return new Promise((resolve, reject) => {
    execFile(process.execPath, parameters, { cwd: root, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (error) return reject(new ObjenvError(PUBLIC_SETTINGS_ERROR, stderr.trim() || error.message));
      if (stderr) process.emitWarning(stderr.trim(), 'ObjenvWarning');
      resolve(stdout.trim());
    });
  });
}

/** The options of the Vite plugin. */
export interface ViteOptions {
  /** The environment. Default: `APP_ENV`, then a `--mode` of your own, then as the app detects it. */
  readonly name?: string | undefined;
  /** `false` leaves the built page without settings, for `objenv public --html` to add when a container starts. */
  readonly inBuild?: boolean | undefined;
}

// As much of Vite as is used, so that the package needs none of its types.
interface Config {
  readonly root: string;
  readonly mode: string;
  readonly command: string;
  readonly build: { readonly ssr?: unknown };
}

interface BuildContext {
  /** Since Vite 6. */
  readonly environment?: { readonly config: { readonly consumer: string } };
  warn(message: string): void;
}

interface DevServer {
  readonly watcher: {
    add(paths: string[]): void;
    on(event: 'all', listen: (event: string, path: string) => void): void;
  };
  readonly ws: { send(message: object): void };
}

function environmentFlags(name: string | undefined, { mode }: Config): string[] {
  const isOwnMode = !['development', 'production'].includes(mode.toLowerCase()) && !process.env.APP_ENV;
  const chosen = name ?? (isOwnMode ? mode : undefined);
  return chosen === undefined ? [] : ['--environment', chosen];
}

/** The .env files from the project's root up to the repository's, which may lie outside what Vite watches. */
function envFilesAbove(root: string): string[] {
  return (ancestorsInRepository(root) ?? [root]).flatMap((folder) =>
    readdirSync(folder)
      .filter((entry) => entry.startsWith('.env'))
      .map((entry) => join(folder, entry)),
  );
}

/**
 * The Vite plugin. It puts `publicSettings()` into the page, and fails the build if client code imports the environment
 * classes.
 */
export function objenv(options: ViteOptions = {}): { name: string } {
  checkOptionNames('objenv', options, ['name', 'inBuild']);
  let config: Config;
  let project: Project;
  let json: Promise<string> | undefined;
  let hasPage = false;
  const guard = { enforce: 'pre', ...clientGuard(() => project.directory) };

  const plugin = {
    name: 'objenv',
    ...guard,
    // A web worker is bundled apart, with plugins of its own.
    config: () => ({ worker: { plugins: () => [{ name: 'objenv-worker', ...guard }] } }),

    configResolved(resolved: Config) {
      config = resolved;
      const found = findProject(config.root);
      if (!found) throw usageError(`There are no environment classes in or above ${config.root}. Run "objenv init".`);
      // Vite names modules by their real paths.
      project = { root: found.root, directory: realpathSync(found.directory) };
    },

    buildStart() {
      json = undefined;
    },

    configureServer({ watcher, ws }: DevServer) {
      watcher.add([project.directory, ...envFilesAbove(project.root)]);
      watcher.on('all', (_event, path) => {
        // The classes may import any file.
        json = undefined;
        if (isInside(project.directory, path) || basename(path).startsWith('.env')) ws.send({ type: 'full-reload' });
      });
    },

    async transformIndexHtml(html: string) {
      hasPage = true;
      if (config.command === 'build' && options.inBuild === false) return html;
      json ??= runPublicCommand(project.root, environmentFlags(options.name, config));
      const settings = await json;
      return withSettings(html, settings) ?? html + settingsElement(settings);
    },

    generateBundle: {
      // The handler must run after Vite has made its pages.
      order: 'post',
      handler(this: BuildContext) {
        const isClient = this.environment ? this.environment.config.consumer === 'client' : !config.build.ssr;
        const warning = isClient && !hasPage && options.inBuild !== false && unreachedWarning(project.root);
        if (warning) this.warn(warning);
      },
    },
  };
  return plugin;
}
