// What the markup of a page says about its being a login form or a CAPTCHA.
import { isShown, queryAll } from './dom/tree.js';

const BESIDE_CONTENT = 'aside,nav,header,footer,[role=complementary],[role=navigation],[role=banner],#sidebar,.sidebar';
const CAPTCHA = [
  '.g-recaptcha:not(button,input,[data-size=invisible])',
  '.h-captcha:not(button,input,[data-size=invisible])',
  '.cf-turnstile,.frc-captcha,altcha-widget',
  'iframe[src*=captcha i]:not([src*="size=invisible"])',
  'iframe[src*="challenges.cloudflare.com"]',
  'input[name*=captcha i],input[id*=captcha i]',
  'form :is(img,canvas,div):is([src*=captcha i],[alt*=captcha i],[id*=captcha i],[class*=captcha i])',
].join();

export interface ObstacleMarkup {
  hasPasswordField: boolean;
  hasCaptcha: boolean;
}

/** A login box beside the content and a CAPTCHA in a form for writing stand in nobody's way, so neither counts. */
export function obstacleMarkup(): ObstacleMarkup {
  const inContent = (selector: string): Element[] =>
    queryAll(selector).filter((element) => isShown(element) && !element.closest(BESIDE_CONTENT));
  const guardsMessage = (element: Element): boolean =>
    [...(element.closest('form')?.querySelectorAll('textarea,input[type=email]') ?? [])].some(isShown);
  return {
    hasPasswordField: inContent('input[type=password]').length > 0,
    hasCaptcha: inContent(CAPTCHA).some((element) => !guardsMessage(element)),
  };
}
