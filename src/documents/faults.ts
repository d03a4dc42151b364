export const FAULT_CODES = [
  'document_encrypted',
  'document_unreadable',
  'document_too_large',
  'document_unsupported',
  'member_not_found',
  'invalid_argument',
  'sandbox_unavailable',
] as const;

/**
 * Why a file cannot be read, or not to its end. The message is a predicate, such as "is damaged", and the reply puts the
 * file's type before it. It stands outside the untrusted block, so it must never quote the file.
 */
export class Fault extends Error {
  constructor(
    readonly code: (typeof FAULT_CODES)[number],
    predicate: string,
  ) {
    super(predicate);
  }
}

export function damaged(predicate = 'is damaged or incomplete'): Fault {
  return new Fault('document_unreadable', predicate);
}

export function needsPassword(given: string | undefined): Fault {
  const predicate = given === undefined ? 'needs a password' : 'the password does not open it';
  return new Fault('document_encrypted', `is encrypted, and ${predicate}`);
}

export function tooLarge(predicate: string): Fault {
  return new Fault('document_too_large', `${predicate}, which is too large to read`);
}

export function unsupported(predicate = 'cannot be read as text'): Fault {
  return new Fault('document_unsupported', predicate);
}

export function outOfMemory(): Fault {
  return new Fault('document_too_large', 'needs more memory than is allowed');
}

export function isOutOfMemory({ message }: Fault): boolean {
  return message === outOfMemory().message;
}

export function outOfTime(): Fault {
  return new Fault('document_too_large', 'takes too long to read');
}

export function faultOf(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const isTooMuch = error instanceof RangeError && /allocation failed|Invalid string length/.test(error.message);
  return isTooMuch ? outOfMemory() : damaged();
}

/** A fault as a parser's last message. */
export function failure({ code, message }: Fault): { kind: 'failed'; code: Fault['code']; predicate: string } {
  return { kind: 'failed', code, predicate: message };
}
