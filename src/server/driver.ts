import type * as z from 'zod';
import type { GroupName } from '../session/config.js';
import { ToolError } from '../common/errors.js';
import type { Attachments } from '../tools/define.js';
import type { GROUP_LOADERS } from '../tools/group-loaders.js';
import { usableResult, usableText } from './advice.js';
import type { CallOptions } from './call-clock.js';
import type { Dispatcher } from './dispatcher.js';

type BuiltIn = Awaited<ReturnType<(typeof GROUP_LOADERS)[GroupName]>>['tools'][number];
type ArgsOf<Declared extends BuiltIn> = z.input<z.ZodObject<Declared['input']>>;
type Reply<Result> = Promise<Result & { notices?: string[] }>;

type Method<Args, Result> =
  Record<string, never> extends Args
    ? (args?: Args, options?: CallOptions) => Reply<Result>
    : (args: Args, options?: CallOptions) => Reply<Result>;

/** Each tool as a method of the same name. It rejects with a ToolError. */
export type Driver = {
  readonly [Declared in BuiltIn as Declared['name']]: Method<
    ArgsOf<Declared>,
    Awaited<ReturnType<Declared['handler']>>
  >;
} & {
  /** Calls any tool by its name, such as one from a tool module. */
  call(name: string, args?: object, options?: CallOptions): Reply<Record<string, unknown>>;
  /** Ends the session: the browser, tor and the temporary files. */
  close(): Promise<void>;
};

export function createDriver(dispatcher: Dispatcher, closeSession: () => Promise<void>): Driver {
  const { session, registry } = dispatcher;
  let closing: Promise<void> | undefined;

  async function call(name: string, args?: object, options: CallOptions = {}): Promise<object> {
    const { redactor } = session;
    // Inside another tool, notices are left for that tool's reply, where the agent is sure to see them.
    const takesNotices = !dispatcher.insideCall;
    const withNotices = <Fields extends object>(fields: Fields): Fields => {
      const notices = takesNotices ? session.takeNotices() : [];
      return usableResult(redactor.value({ ...fields, ...(notices.length > 0 && { notices }) }), registry.has);
    };
    const onProgress = (text: string): void => options.onProgress?.(redactor.text(text));
    try {
      if (closing) throw new ToolError('shutting_down', 'This session is closed. Start a new one.');
      const result = await dispatcher.call(registry.find(name, registry.all), args, { ...options, onProgress });
      const { image, ...fields } = result as Attachments;
      return { ...withNotices(fields), ...(image && { image }) };
    } catch (error) {
      const { code, message, details } = error as ToolError;
      throw new ToolError(code, usableText(redactor.text(message), registry.has, true), withNotices(details));
    }
  }

  // Any name in the style of a tool's is a method, so that one whose group is off fails with the reason.
  const isToolName = (name: string): boolean =>
    /^[a-z]+_/.test(name) || registry.all.some((tool) => tool.name === name);
  return new Proxy(
    { call, close: () => (closing ??= closeSession()) },
    {
      get: (own, name): unknown =>
        typeof name === 'string' && isToolName(name) ? call.bind(undefined, name) : Reflect.get(own, name),
    },
  ) as Driver;
}
