export const MASK = '[secret]';

/** Gives a text with its secrets masked. */
export type Hide = (text: string) => string;
