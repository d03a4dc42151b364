/** A failure that the caller can act on: a stable `code`, and a message that gives the cause and the next step. */
export class ToolError extends Error {
  override readonly name = 'ToolError';

  constructor(
    readonly code: string,
    message: string,
    /** Further keys for the error reply. */
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

/** A wrong flag or setting. The command line prints the message as one line and exits with 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

export function invalidArgument(message: string): ToolError {
  return new ToolError('invalid_argument', message);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a ToolError or a system error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function asError(error: unknown): Error {
  return error instanceof Error ? error : new Error(String(error));
}
