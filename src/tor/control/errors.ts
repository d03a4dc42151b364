/** The root of everything that the client throws. */
export class TorControlError extends Error {
  override readonly name: string = 'TorControlError';
}

/** An argument that cannot be sent safely. Nothing was written to tor. */
export class TorArgumentError extends TorControlError {
  override readonly name = 'TorArgumentError';
}

/** tor refused a command. The connection stays usable. */
export class TorReplyError extends TorControlError {
  override readonly name = 'TorReplyError';

  constructor(
    /** tor's status code, such as 552. */
    readonly status: number,
    /** tor's own words. */
    readonly reason: string,
    command: string,
  ) {
    super(`tor refused ${command}: ${status} ${reason}`);
  }
}

/** tor refused some or all of the pairs of a MAPADDRESS. The others are in force. */
export class TorMapAddressError extends TorReplyError {
  constructor(
    status: number,
    /** tor's words on each pair that it refused. */
    readonly failures: string[],
    readonly mapped: Record<string, string>,
  ) {
    super(status, failures[0] ?? '', 'MAPADDRESS');
  }
}

/** The peer sent something that is not the control protocol. */
export class TorProtocolError extends TorControlError {
  override readonly name = 'TorProtocolError';
}

/** No offered way to authenticate could be used, or the peer could not prove that it is tor. */
export class TorAuthenticationError extends TorControlError {
  override readonly name = 'TorAuthenticationError';
}

/** The connection could not be made, or is closed. */
export class TorConnectionError extends TorControlError {
  override readonly name: string = 'TorConnectionError';
}

/** tor did not answer in time. Replies carry no ids, so the connection was closed. */
export class TorTimeoutError extends TorConnectionError {
  override readonly name = 'TorTimeoutError';
}
