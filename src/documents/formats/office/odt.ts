import { zipSync } from 'fflate/browser';
import { Parts } from '../../containers/zip.js';
import type { Reader } from '../../document.js';
import { damaged } from '../../faults.js';
import { lockedOfficeFile } from './anydoc.js';
import { markerToken } from './marks.js';
import { OdtMarker, OWN_NAMESPACES, paragraphOf } from './odt-marks.js';
import { OdtNumberer } from './odt-numbers.js';
import { convertPackage } from './package.js';
import { openDocumentProperties } from './properties.js';
import { type Enclosure, NOTES, textDocument } from './text-document.js';
import {
  attribute,
  child,
  descendants,
  element,
  parseXml,
  textOf,
  writeXml,
  type XmlElement,
} from '../../containers/xml.js';

const OWN_PART =
  /^(mimetype|layout-cache|(META-INF|Thumbnails|Configurations2|Fonts|Basic|Scripts|Dialogs)\/.*|.*\.(xml|rdf))$/;

export const open: Reader = async (source, context) => {
  const parts = new Parts(source);
  const manifest = parseXml(await parts.text('META-INF/manifest.xml'));
  if (descendants(manifest, /^encryption-data$/).length > 0) throw lockedOfficeFile();
  const [content, styles] = [parseXml(await parts.text('content.xml')), parseXml(await parts.text('styles.xml'))];
  const body = child(child(content, 'body'), 'text');
  if (!body) throw damaged();
  if (content.isCut) context.note(NOTES.cut);
  if (descendants(body, /^control$/).length > 0) context.note(NOTES.choices);
  if (parts.names.some((name) => /^(basic|scripts)\//.test(name))) context.note(NOTES.macros);

  if (descendants(manifest, /^file-entry$/).some((entry) => attribute(entry, 'media-type')?.endsWith('.chart')))
    context.note(NOTES.charts);

  new OdtNumberer(styles, content).number(body);
  const objects = embeddedDocuments(parts, manifest);
  const marker = new OdtMarker(new Set(objects.map(({ name }) => name)));
  marker.learn(styles);
  marker.learn(content);
  marker.mark(body);
  marker.learn(styles);
  body.children = body.children.concat(
    margins(styles, marker, 'header'),
    margins(styles, marker, 'footer'),
    marker.comments,
  );
  Object.assign(content.attributes, OWN_NAMESPACES);

  const { model, enclosures } = await convertPackage(source, {
    format: 'odt',
    rewritten: new Map([['content.xml', writeXml(content)]]),
    isNeeded: (name) => name === 'styles.xml' || name.endsWith('/content.xml'),
    isEnclosure: (name) => !OWN_PART.test(name),
  });
  return textDocument(
    { model, enclosures: [...enclosures, ...objects], ...(await openDocumentProperties(parts)) },
    context,
  );
};

/** The page headers or footers, as content for the end of the body, since anydoc reads only that. */
function margins(styles: XmlElement, marker: OdtMarker, type: 'header' | 'footer'): XmlElement[] {
  const seen = new Set(['']);
  return descendants(styles, new RegExp(`^${type}(-left|-first)?$`)).flatMap((story) => {
    const pictures = descendants(story, /^image$/).map((image) => attribute(image, 'href'));
    const gist = [textOf(story), ...pictures].join('').trim();
    if (seen.has(gist)) return [];
    seen.add(gist);
    const section = element(
      'own:section',
      marker.mark(story, { hidden: attribute(story, 'display') === 'false' }).children,
      styles.attributes,
    );
    return [paragraphOf(markerToken(`Page ${type}`)), section];
  });
}

/** An embedded sheet or text is a folder of the package. It is read as a package of its own. */
function embeddedDocuments(parts: Parts, manifest: XmlElement): Enclosure[] {
  const found: Enclosure[] = [];
  for (const entry of descendants(manifest, /^file-entry$/)) {
    const [folder = '', type = ''] = [attribute(entry, 'full-path'), attribute(entry, 'media-type')];
    if (!/^[^/]+\/$/.test(folder) || !/opendocument\.(text|spreadsheet|presentation|graphics)/.test(type)) continue;
    const bytes = async (): Promise<Uint8Array> => {
      const files: Record<string, Uint8Array> = { mimetype: Buffer.from(type) };
      for (const name of ['content.xml', 'styles.xml', 'meta.xml']) {
        const part = await parts.bytes(folder + name);
        if (part) files[name] = part;
      }
      return zipSync(files, { level: 0 });
    };
    found.push({ name: folder.slice(0, -1), bytes });
  }
  return found;
}
