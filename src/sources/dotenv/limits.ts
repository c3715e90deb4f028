/** How many references may stand behind one value. */
export const MAX_DEPTH = 32;

/** Of one value, after expansion. */
export const MAX_VALUE_SIZE = 1 << 20;
