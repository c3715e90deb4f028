/** The library reads these itself, beside APP_ENV and NODE_ENV. */
export const OWN_VARIABLES = ['OBJENV_USER', 'OBJENV_HOST', 'OBJENV_GROUPS', 'OBJENV_VALIDATE', 'OBJENV_STORES'];

export function isSteeringVariable(name: string): boolean {
  return name === 'APP_ENV' || name === 'NODE_ENV' || OWN_VARIABLES.includes(name);
}
