/** The wait that a `Retry-After` header asks for, which is seconds or a date. Zero if it is missing or malformed. */
export function retryAfterMs(header: string | undefined, now: number): number {
  const value = header?.trim() ?? '';
  return (/^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - now) || 0;
}
