export interface SelectionFlags {
  readonly environment?: string | undefined;
  readonly user?: string | undefined;
  readonly host?: string | undefined;
  readonly groups?: string[] | undefined;
  /** The folder of the classes, for the commands that also run on compiled ones. */
  readonly dir?: string | undefined;
}

/** The variables that make an app choose as the flags say. */
export function selectionVariables({ environment, user, host, groups }: SelectionFlags): Record<string, string> {
  // A blank one would mean detection. A dash matches no class.
  const nobody = (name: string | undefined): string | undefined => (name === '' ? '-' : name);
  const variables = {
    APP_ENV: environment,
    OBJENV_USER: nobody(user),
    OBJENV_HOST: nobody(host),
    OBJENV_GROUPS: groups?.join(','),
  };
  return Object.fromEntries(
    Object.entries(variables).filter((entry): entry is [string, string] => entry[1] !== undefined),
  );
}
