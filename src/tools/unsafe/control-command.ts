import * as z from 'zod';
import { invalidArgument } from '../../common/errors.js';
import { maskReply } from '../../tor/masks/replies.js';
import { defineTool } from '../define.js';
import { filename, offset } from '../shared/fields.js';
import { quotedTextPage, roomBeside } from '../shared/paging.js';

const FIRST_REFUSAL_STATUS = 400;

export const controlCommand = defineTool({
  group: 'unsafe',
  name: 'tor_control_command_unsafe',
  description: "Send any command to tor's control port, unfiltered. A refusal by tor is is_ok: false.",
  input: {
    command: z.string().describe('One line. For a + command, its body follows on further lines'),
    offset,
    filename,
  },
  effect: 'acts',
  mayReroute: true,
  unqueued: true,
  async handler(args, context) {
    const { tor, files } = context.session;
    const { line, body } = splitCommand(args.command);
    const reply = await tor.withControl(context.wait, async (control) => {
      const answer = await control.request(line, body);
      // SETEVENTS replaces the connection's events, among them those that the server itself depends on.
      const [verb = '', ...events] = line.toUpperCase().split(/\s+/);
      if (verb === 'SETEVENTS' && answer.status < FIRST_REFUSAL_STATUS) await control.setEvents(events);
      return answer;
    });
    const whole = maskReply(tor.guards, line, reply).join('\n');
    const outcome = {
      command: args.command,
      status: reply.status,
      is_ok: reply.lines.every(({ status }) => status < FIRST_REFUSAL_STATUS),
    };
    if (args.filename !== undefined) return { ...outcome, ...(await files.writeText(args.filename, whole)) };
    const { text: raw, ...more } = quotedTextPage(context, whole, args.offset ?? 0, roomBeside(context, outcome));
    return { ...outcome, raw, ...more };
  },
});

function splitCommand(command: string): { line: string; body?: string } {
  const [line = '', ...rest] = command.trim().split(/\r\n|[\r\n]/);
  if (line === '' || line.includes('\0'))
    throw invalidArgument('Give a command, such as GETINFO version, with no NUL.');
  if (line.startsWith('+')) return { line, body: (rest.at(-1) === '.' ? rest.slice(0, -1) : rest).join('\n') };
  if (rest.length > 0) throw invalidArgument('Send one command at a time. Only a + command has further lines.');
  return { line };
}
