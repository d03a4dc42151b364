// The helper's privileged half: what an extension has no API for.
import { installAddOn, openDirectRoute } from './add-on.js';
import { startRouter } from './router.js';
import { startUploads } from './uploads.js';

export { followPages, pageLoadOf } from './page-loads.js';
export { refusalOf, setRouting } from './router.js';
export { keepUploadsOf, takeUpload, watchUploads } from './uploads.js';

export async function install(xpiPath: string, bridgeOrigin: string): Promise<void> {
  openDirectRoute(bridgeOrigin);
  startRouter();
  startUploads();
  await installAddOn(xpiPath);
}
