/** Stands for a password in replies. */
export const HIDDEN_VALUE = '[hidden]';
