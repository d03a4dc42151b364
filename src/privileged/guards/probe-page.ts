import { instance } from '../gecko/gecko.js';

interface Listener {
  onStartRequest(request: unknown): void;
  onDataAvailable(...delivery: unknown[]): void;
  onStopRequest(request: unknown, status: number): void;
}

interface Channel {
  QueryInterface(iface: unknown): Channel;
  URI: { spec: string };
  setResponseOverride(response: object): void;
  setNewListener(listener: Listener & { QueryInterface: unknown }): Listener;
}

type Observer = (subject: Channel) => void;

declare const Ci: Record<'nsIHttpChannel' | 'nsIHttpChannelInternal' | 'nsITraceableChannel', unknown>;
declare const ChromeUtils: { generateQI(interfaces: string[]): unknown };
declare const Services: {
  obs: Record<'addObserver' | 'removeObserver', (observer: Observer, topic: string) => void> & {
    notifyObservers(subject: unknown, topic: string): void;
  };
};

const TOPIC = 'http-on-before-connect';

/** Answers the next request for `url` without a connection. */
export function answerOnce(url: string, html: string): void {
  const observer: Observer = (subject) => {
    const channel = subject.QueryInterface(Ci.nsIHttpChannel);
    if (channel.URI.spec !== url) return;
    Services.obs.removeObserver(observer, TOPIC);
    const response = instance('@mozilla.org/network/replaced-http-response;1', 'nsIReplacedHttpResponse') as {
      setResponseHeader(name: string, value: string, merge: boolean): void;
    };
    Object.assign(response, { responseStatus: 200, responseStatusText: 'OK', responseBody: html });
    response.setResponseHeader('Content-Type', 'text/html; charset=utf-8', false);
    channel.QueryInterface(Ci.nsIHttpChannelInternal).setResponseOverride(response);
    showToAddOns(channel);
  };
  Services.obs.addObserver(observer, TOPIC);
}

/** Firefox does not announce a response that it made up. Add-ons hold back the body until they have set its headers. */
function showToAddOns(channel: Channel): void {
  let started = false;
  const start = (): void => {
    if (!started) page.onStartRequest(channel);
    started = true;
  };
  const page = channel.QueryInterface(Ci.nsITraceableChannel).setNewListener({
    QueryInterface: ChromeUtils.generateQI(['nsIStreamListener', 'nsIRequestObserver']),
    onStartRequest: () => Services.obs.notifyObservers(channel, 'http-on-examine-response'),
    onDataAvailable(...delivery) {
      start();
      page.onDataAvailable(...delivery);
    },
    onStopRequest(request, status) {
      start();
      page.onStopRequest(request, status);
    },
  });
}
