/* global window, document, screen, matchMedia, MutationObserver, FontFace */
// Runs in the probe page. Each time that the site says so, it reports all that it can see of the browser.
const [mutations, events] = [[], new Set()];
new MutationObserver((records) => mutations.push(...records.map(({ type }) => type))).observe(document, {
  subtree: true,
  childList: true,
  attributes: true,
  characterData: true,
});
for (const type of ['beforeprint', 'message', 'scroll', 'selectionchange', 'focusin', 'error']) {
  window.addEventListener(type, () => events.add(type), true);
}

const calls = new Set();
for (const [owner, name] of [
  [window.Document.prototype, 'querySelector'],
  [window.Document.prototype, 'querySelectorAll'],
  [window.Element.prototype, 'getAttribute'],
  [window.Element.prototype, 'getBoundingClientRect'],
  [window, 'getComputedStyle'],
]) {
  const original = owner[name];
  owner[name] = function (...args) {
    calls.add(name);
    return original.apply(this, args);
  };
}

const pick = (prefix, object, names) => names.split(' ').map((name) => [`${prefix}.${name}`, () => object[name]]);
const media = (feature, values) => [
  `media.${feature}`,
  () => values.split(' ').filter((value) => matchMedia(`(${feature}: ${value})`).matches),
];
const namesOf = (object) => Reflect.ownKeys(object).map(String).sort();

function timerStep() {
  const steps = [];
  for (let last = performance.now(), now; steps.length < 5; last = now) {
    while ((now = performance.now()) === last);
    steps.push(now - last);
  }
  return Math.min(...steps) > 15 ? 'coarse' : 'fine';
}

function textWidths() {
  const context = document.createElement('canvas').getContext('2d');
  const fonts = ['serif', 'sans-serif', 'monospace', 'system-ui', 'Arial', 'DejaVu Sans', 'Noto Sans', 'Arimo'];
  return fonts.map((font) => Object.assign(context, { font: `40px ${font}` }).measureText('Wig 漢 ñ').width);
}

function canvasIsReadable() {
  const context = document.createElement('canvas').getContext('2d');
  context.fillRect(0, 0, 9, 9);
  return context.getImageData(0, 0, 9, 9).data.every((value, index) => value === (index % 4 === 3 ? 255 : 0));
}

const PROBES = [
  ...pick(
    'navigator',
    navigator,
    'webdriver userAgent appVersion platform oscpu buildID vendor language languages hardwareConcurrency maxTouchPoints doNotTrack globalPrivacyControl cookieEnabled onLine pdfViewerEnabled',
  ),
  ...pick('screen', screen, 'width height availWidth availHeight colorDepth'),
  ...pick(
    'window',
    window,
    'innerWidth innerHeight outerWidth outerHeight screenX screenY devicePixelRatio name opener',
  ),
  ...pick('document', document, 'referrer visibilityState characterSet'),
  ...pick('intl', Intl.DateTimeFormat().resolvedOptions(), 'timeZone locale calendar numberingSystem'),
  media('prefers-color-scheme', 'light dark'),
  media('prefers-reduced-motion', 'reduce no-preference'),
  media('pointer', 'none coarse fine'),
  media('hover', 'none hover'),
  media('display-mode', 'browser fullscreen'),
  ...Object.entries({
    plugins: () => [...navigator.plugins].map(({ name }) => name),
    date: () => new Date(0).toString(),
    number: () => (1234.5).toLocaleString(),
    fonts: textWidths,
    localFont: () => new FontFace('probe', 'local("DejaVu Sans")').load().then(() => true),
    canvas: canvasIsReadable,
    webgl: () => Boolean(document.createElement('canvas').getContext('webgl')),
    timer: timerStep,
    scrollbar: () => window.innerWidth - document.documentElement.clientWidth,
    history: () => window.history.length,
    focus: () => document.hasFocus(),
    activation: () => navigator.userActivation.hasBeenActive,
    notifications: () => window.Notification.permission,
    geolocation: async () => (await navigator.permissions.query({ name: 'geolocation' })).state,
    autoplay: () => navigator.getAutoplayPolicy('mediaelement'),
    quota: async () => (await navigator.storage.estimate()).quota,
    stack: () => new Error().stack.split('\n').length,
    globals: () => namesOf(window),
    navigatorMembers: () => namesOf(Object.getPrototypeOf(navigator)),
    documentMembers: () => namesOf(document),
    elementMembers: () => [...document.all].flatMap(namesOf).filter((name) => !/^\d+$/.test(name)),
    styleSheets: () => document.styleSheets.length + document.adoptedStyleSheets.length,
    mutations: () => mutations,
    events: () => [...events],
    calls: () => [...calls],
  }),
];

// Apart, since the bar that reports a blocked pop-up changes the window's size.
const POP_UP = [['popUpBlocked', () => window.open('about:blank') === null]];

async function answer(probe) {
  try {
    return (await probe()) ?? null;
  } catch (error) {
    return error.name;
  }
}

window.addEventListener('load', async () => {
  mutations.length = 0;
  for (let report = {}; ;) {
    const order = await (await fetch('/report', { method: 'POST', body: JSON.stringify(report) })).text();
    report = {};
    for (const [name, probe] of order === 'pop-up' ? POP_UP : PROBES) report[name] = await answer(probe);
  }
});
