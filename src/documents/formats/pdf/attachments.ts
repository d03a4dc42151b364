// The files inside a PDF: those of the whole document, and those pinned to a page.
import type { PDFDocumentProxy } from 'unpdf/pdfjs';
import type { ReadingContext } from '../../document.js';
import { damaged, needsPassword } from '../../faults.js';
import { type Member, MemberNames } from '../../members.js';
import { gather, type Source, sourceOfBytes } from '../../source.js';
import { itemsAt, nameAt, type Objects } from './objects.js';

export interface Attachment extends Member {
  open(): Promise<Source>;
}

interface FileFacts {
  filename: string;
  description?: string;
}

export async function attachmentsOf(
  pdf: PDFDocumentProxy,
  { pages }: Objects,
  { note, password }: ReadingContext,
): Promise<Attachment[]> {
  const names = new MemberNames();
  const attachments: Attachment[] = [];
  const add = (id: string, { filename, description }: FileFacts, page?: number): void => {
    const name = names.add(filename);
    attachments.push({
      name,
      facts: [
        page !== undefined && `on page ${page}`,
        description && description !== filename && JSON.stringify(description),
      ],
      async open() {
        const bytes = await pdf.getAttachmentContent(id).catch((error: unknown) => {
          throw (error as Error).name === 'PasswordException' ? needsPassword(password) : damaged();
        });
        if (!bytes) throw damaged('names that attachment, but does not hold it');
        return sourceOfBytes(await gather([bytes]), { name });
      },
    });
  };
  const noteLoss = (): undefined => {
    note('Some attachments may be missing, because part of the file is damaged.');
  };

  for (const [id, file] of (await pdf.getAttachments().catch(noteLoss)) ?? []) add(id, file);
  for (const [index, page] of pages.entries()) {
    if (!itemsAt(page, 'Annots').some((each) => nameAt(each, 'Subtype') === 'FileAttachment')) continue;
    const annotations = (await pdf
      .getPage(index + 1)
      .then((loaded) => loaded.getAnnotations({ intent: 'any' }))
      .catch(noteLoss)) as { fileId?: string; file?: FileFacts }[] | undefined;
    for (const { fileId, file } of annotations ?? []) if (fileId && file) add(fileId, file, index + 1);
  }
  return attachments;
}
