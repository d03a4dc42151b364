import type { Session } from '../session/session.js';
import { DriverSlot } from '../tools/shared/driver-slot.js';
import { Dispatcher } from './dispatcher.js';
import { createDriver, type Driver } from './driver.js';
import { Registry } from './registry.js';

/** Gives a session its groups and tool modules, and the two ways to call them. `close` is the driver's own. */
export async function loadTools(
  session: Session,
  close: () => Promise<void>,
): Promise<{ dispatcher: Dispatcher; driver: Driver }> {
  const dispatcher = new Dispatcher(session, await Registry.load(session));
  const driver = createDriver(dispatcher, close);
  session.part(DriverSlot).driver = driver;
  try {
    for (const file of session.config.toolModules) {
      const { loadToolModule } = await import('./tool-module.js');
      await loadToolModule(file, dispatcher, driver);
    }
  } catch (error) {
    await driver.close();
    throw error;
  }
  return { dispatcher, driver };
}
