/** Gets each command and each whole reply or event, with `\n` between lines. */
export type Trace = (direction: 'sent' | 'received', text: string) => void;

const SECRETS =
  /(?<=^AUTHENTICATE ).+|(?<=\b(?:ED25519-V3|RSA1024|x25519):)\S+|(?<=(?:Password|Authenticator)[= ])(?:"(?:[^"\\]|\\.)*"|\S+)/gim;

/** A trace that is given no password or key, and whose faults never reach the connection. */
export function guardedTrace(trace: Trace): Trace {
  return (direction, text) => {
    try {
      trace(direction, text.replace(SECRETS, '[secret]'));
    } catch {
      // A failing trace must not affect the connection.
    }
  };
}
