// Runs 7-Zip from the optional package 7z-wasm. Its licence keeps it out of the bundle, so it is loaded from its own folder.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Settings } from '../../document.js';
import { damaged, Fault, needsPassword, outOfMemory, unsupported } from '../../faults.js';
import type { Source } from '../../source.js';
import { checkUnpackedSize, cutInMember, damagedMember, wrongPasswordOrDamage } from './faults.js';
import { wasm } from '../../web-assembly.js';

const ARCHIVE = '/archive';
/** A dummy password, since 7-Zip would otherwise prompt for one. */
const NO_PASSWORD = 'none';

type Transfer = (stream: unknown, heap: Int8Array, offset: number, length: number, position: number) => number;

/** The little that is used of an Emscripten program. */
interface Program {
  FS: {
    create(path: string): { usedBytes: number; stream_ops: object };
    getStream(descriptor: number): { stream_ops: object };
  };
  callMain(args: string[]): number;
}

interface Outcome {
  /** 7-Zip's exit status, which is undefined if it broke off. */
  status?: number;
  errors: string;
}

export interface Extraction {
  /** Switches that choose members. 7-Zip gives all that fit, one after the other. */
  choice?: string[];
  /** The total sizes of the matching members that come before and after the wanted one. */
  before?: number;
  after?: number;
  size: number;
  crc?: number;
}

/** Each run needs an instance of its own, but the code is compiled once. */
let compiled: object | undefined;

export class SevenZip {
  readonly #load: () => Promise<Program>;

  constructor(
    private readonly source: Source,
    private readonly format: '7z' | 'rar' | 'rar5' | 'zip' | 'xz',
    private readonly settings: Pick<Settings, 'sevenZip' | 'password'>,
  ) {
    const path = settings.sevenZip;
    if (path === undefined) throw unsupported('cannot be read, because the optional package 7z-wasm is missing');
    const start = createRequire(path)(path) as (options: object) => Promise<Program>;
    const module = (compiled ??= new wasm.Module(readFileSync(join(dirname(path), '7zz.wasm'))));
    const instantiateWasm = (imports: object, use: (instance: object) => void): void =>
      use(new wasm.Instance(module, imports));
    const ignore = (): null => null;
    this.#load = () => start({ instantiateWasm, stdin: ignore, stdout: ignore, stderr: ignore, printErr: ignore });
  }

  /** 7-Zip's technical listing (-slt), read as Latin-1, which keeps the bytes of names that are not UTF-8. */
  async list(choice: string[] = []): Promise<{ status?: number; text: string }> {
    let text = '';
    // Old RAR archives keep local times, and all others UTC.
    const zone = this.format === 'rar' ? [] : ['-slmu'];
    const { status } = await this.#run(
      ['l', '-slt', ...zone, ...choice],
      (bytes) => (text += bytes.toString('latin1')),
    );
    return { status, text };
  }

  async extract({ choice = [], before = 0, after = 0, size, crc }: Extraction): Promise<Buffer> {
    checkUnpackedSize(size);
    const content = Buffer.alloc(size);
    let position = -before;
    const { status, errors } = await this.#run(['e', '-so', ...choice], (bytes) => {
      copyOverlap(bytes, position, content);
      position += bytes.length;
    });
    // A fault elsewhere in the archive does not spoil a member that has its checksum.
    if ((status === 0 && position === size + after) || (position >= size && crc32(content) === crc)) return content;
    if (/Unsupported Method/.test(errors)) throw unsupported('packs that member in a way that cannot be read here');
    if (/Missing volume|Unavailable data/.test(errors)) throw unsupported('has part of that member in another volume');
    if (/Unexpected end/.test(errors)) throw cutInMember();
    if (/allocate/.test(errors)) throw outOfMemory();
    if (/Wrong password :/.test(errors)) throw needsPassword(this.settings.password);
    throw /Wrong password/.test(errors) ? wrongPasswordOrDamage() : damagedMember();
  }

  /** A stretch of the content of all members, one after the other. Nothing is checked, and what is missing is zeros. */
  async stretch(start: number, length: number): Promise<Buffer> {
    const content = Buffer.alloc(length);
    let position = -start;
    await this.#run(['e', '-so'], (bytes) => {
      copyOverlap(bytes, position, content);
      position += bytes.length;
      if (position >= length) throw new Error('The rest is not needed.');
    });
    return content;
  }

  /** The content of a compressed file, whose size is not known beforehand. */
  async unpack(): Promise<Buffer[]> {
    const pieces: Buffer[] = [];
    let size = 0;
    const { status } = await this.#run(['e', '-so'], (bytes) => {
      checkUnpackedSize((size += bytes.length));
      pieces.push(Buffer.from(bytes));
    });
    if (status !== 0) throw damaged();
    return pieces;
  }

  /** Why the archive cannot be listed. Its names are encrypted if 7-Zip, given no password, asks for one. */
  async whyUnlisted(): Promise<Fault> {
    let output = '';
    await this.#run(['l'], (bytes) => (output += bytes.toString()), []);
    if (!/^Enter password/m.test(output)) return damaged();
    const { password } = this.settings;
    return password === undefined ? needsPassword(password) : wrongPasswordOrDamage();
  }

  /** `take` gets bytes that are valid only during the call. */
  async #run(
    args: string[],
    take: (bytes: Buffer) => void,
    password = [`-p${this.settings.password || NO_PASSWORD}`],
  ): Promise<Outcome> {
    const program = await this.#load();
    const file = program.FS.create(ARCHIVE);
    const read: Transfer = (_, heap, offset, length, position) => {
      const bytes = this.source.read(position, length);
      heap.set(bytes, offset);
      return bytes.length;
    };
    file.usedBytes = this.source.size;
    file.stream_ops = { ...file.stream_ops, read };
    let errors = '';
    redirect(program, 1, take);
    redirect(program, 2, (bytes) => (errors += bytes.toString()));
    try {
      const status = program.callMain([...args, `-t${this.format}`, ...password, '--', ARCHIVE]);
      return { status, errors };
    } catch (error) {
      if (error instanceof Fault) throw error;
      // This build cannot catch the exceptions with which 7-Zip reports some damage.
      return { errors };
    }
  }
}

/** `position` is where `bytes` begin, counted from the start of `target`. */
function copyOverlap(bytes: Buffer, position: number, target: Buffer): void {
  if (position + bytes.length > 0 && position < target.length)
    bytes.copy(target, Math.max(position, 0), Math.max(-position, 0));
}

/** Emscripten's own hook for output would be called for each byte. */
function redirect({ FS }: Program, descriptor: number, take: (bytes: Buffer) => void): void {
  const write: Transfer = (_, heap, offset, length) => {
    take(Buffer.from(heap.buffer, offset, length));
    return length;
  };
  const stream = FS.getStream(descriptor);
  stream.stream_ops = { ...stream.stream_ops, write };
}
