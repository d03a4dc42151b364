// A seccomp filter, in classic BPF. It holds for the whole sandbox, below Firefox's own filters.

/** The refused system calls, with their numbers on x64 and on arm64, which lacks some of the older calls. */
const REFUSED: Record<string, [x64: number, arm64?: number]> = {
  // The browser may create no symlinks or FIFOs, which could redirect or block our reads and writes in its folders.
  symlink: [88],
  symlinkat: [266, 36],
  mknod: [133],
  mknodat: [259, 33],
  // io_uring and overlay mounts could create symlinks and FIFOs without the calls above, so they are refused too.
  io_uring_setup: [425, 425],
  mount: [165, 40],
  open_tree: [428, 428],
  move_mount: [429, 429],
  fsopen: [430, 430],
  fspick: [433, 433],
  // No namespace hides the user's kernel keyring, or the kernel's log with its addresses.
  add_key: [248, 217],
  request_key: [249, 218],
  keyctl: [250, 219],
  syslog: [103, 116],
  // The browser needs none of these, and kernel exploits often do.
  ptrace: [101, 117],
  bpf: [321, 280],
  perf_event_open: [298, 241],
  userfaultfd: [323, 282],
};
/** Only Unix, IPv4, IPv6 and netlink sockets are allowed. Others, such as vsock, ignore network namespaces. */
const SOCKET_FAMILIES = [1, 2, 10, 16];

const PROCESSORS: Partial<Record<string, { column: 0 | 1; auditArch: number; socket: number }>> = {
  x64: { column: 0, auditArch: 0xc000003e, socket: 41 },
  arm64: { column: 1, auditArch: 0xc00000b7, socket: 198 },
};

const [LOAD, JUMP_IF_EQUAL, JUMP_IF_AT_LEAST, RETURN] = [0x20, 0x15, 0x35, 0x06];
const [NUMBER_AT, ARCH_AT, FIRST_ARGUMENT_AT] = [0, 4, 16];
const ALLOW = 0x7fff0000;
const FAIL_WITH = 0x00050000;
const [EPERM, ENOSYS, EAFNOSUPPORT] = [1, 38, 97];
const FIRST_X32_CALL = 0x40000000;

type Instruction = [code: number, skipIfTrue: number, skipIfFalse: number, value: number];

const load = (offset: number): Instruction => [LOAD, 0, 0, offset];
const answer = (verdict: number): Instruction => [RETURN, 0, 0, verdict];
const answerIf = (test: number, value: number, verdict: number): Instruction[] => [
  [test, 0, 1, value],
  answer(verdict),
];
const answerUnless = (value: number, verdict: number): Instruction[] => [[JUMP_IF_EQUAL, 1, 0, value], answer(verdict)];

/** Builds the filter. Gives undefined on a processor whose system call numbers are not listed here. */
export function systemCallFilter(): Buffer | undefined {
  const processor = PROCESSORS[process.arch];
  if (!processor) return undefined;
  const refused = Object.values(REFUSED).flatMap((numbers) => numbers[processor.column] ?? []);
  const program = [
    // 32-bit and x32 calls have other numbers and would slip past the list, so they are all refused.
    load(ARCH_AT),
    ...answerUnless(processor.auditArch, FAIL_WITH | ENOSYS),
    load(NUMBER_AT),
    ...answerIf(JUMP_IF_AT_LEAST, FIRST_X32_CALL, FAIL_WITH | ENOSYS),
    ...refused.flatMap((number) => answerIf(JUMP_IF_EQUAL, number, FAIL_WITH | EPERM)),
    ...answerUnless(processor.socket, ALLOW),
    load(FIRST_ARGUMENT_AT),
    ...SOCKET_FAMILIES.flatMap((family) => answerIf(JUMP_IF_EQUAL, family, ALLOW)),
    answer(FAIL_WITH | EAFNOSUPPORT),
  ];
  const bytes = Buffer.alloc(program.length * 8);
  program.forEach(([code, skipIfTrue, skipIfFalse, value], index) => {
    bytes.writeUInt16LE(code, index * 8);
    bytes.set([skipIfTrue, skipIfFalse], index * 8 + 2);
    bytes.writeUInt32LE(value, index * 8 + 4);
  });
  return bytes;
}
