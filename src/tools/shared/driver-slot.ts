import type { SessionPart } from '../../session/part.js';

/** Where the server leaves the session's driver, for a tool that hands it to other people's code. */
export class DriverSlot implements SessionPart {
  driver: object | undefined;

  close(): void {
    this.driver = undefined;
  }
}
