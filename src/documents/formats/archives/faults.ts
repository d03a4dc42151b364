import { damaged, Fault, tooLarge } from '../../faults.js';
import { LARGEST_WHOLE_BYTES, megabytes } from '../../limits.js';

/** The file ends too early. What came before is sound, which cannot be said of other damage. */
export class CutShort extends Fault {
  constructor(predicate = 'is cut short') {
    super('document_unreadable', predicate);
  }
}

export function cutInMember(): Fault {
  return new CutShort('is cut short inside that member');
}

export function damagedMember(): Fault {
  return damaged('is damaged in that member');
}

/** The fault for a cipher that cannot tell a wrong password from damage. */
export function wrongPasswordOrDamage(): Fault {
  const doubt = 'If the password is surely right, the file is damaged';
  return new Fault('document_encrypted', `is encrypted, and the password does not open it. ${doubt}`);
}

export function checkUnpackedSize(size: number): void {
  if (size > LARGEST_WHOLE_BYTES) throw tooLarge(`has a member that unpacks to over ${megabytes(LARGEST_WHOLE_BYTES)}`);
}
