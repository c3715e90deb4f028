/**
 * Where each deployment of a class gets its variables. Only the command reads `static deployments`, and it is not
 * inherited.
 * @example
 * class Production extends Environment {
 *   static deployments = {
 *     web: { from: ['Dockerfile', 'fly.toml#env'], setElsewhere: ['DATABASE_URL'] },
 *   } satisfies Deployments;
 * }
 */
export interface Deployments {
  readonly [name: string]: {
    /** The layers, of which the last wins: a file, `FILE#PATH`, or a command that prints one. Paths start at the project's root. */
    readonly from?: readonly (string | { readonly run: string })[];
    /** The container or Compose service, where there are several. */
    readonly container?: string;
    /** The variables that a dashboard, CI or a Secret outside git sets. They count as set, with an unknown value. */
    readonly setElsewhere?: readonly string[];
  };
}
