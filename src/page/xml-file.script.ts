import { xmlLinks, xmlText, xmlTitle } from './reading/xml.js';

export interface XmlFile {
  title: string;
  text: string;
  links: { href: string; text: string }[];
}

/** A parsed document has no window, so it loads and runs nothing. */
export function readXml(source: string, url: string): XmlFile {
  const parsed = new DOMParser().parseFromString(source, 'application/xml');
  return { title: xmlTitle(parsed), text: xmlText(parsed.documentElement), links: xmlLinks(parsed, url) };
}
