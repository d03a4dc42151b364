import { Autoformat, Bold, ClassicEditor, Essentials, Heading, Italic, Link, List, Paragraph } from 'ckeditor5';
import 'ckeditor5/ckeditor5.css';
import { show, tell } from './page.js';

const part = show('<h1>Notice</h1><div id="editor"><p>Old notice</p><p>Second line</p></div>');
const editor = await ClassicEditor.create({
  attachTo: part('editor'),
  licenseKey: 'GPL',
  plugins: [Essentials, Paragraph, Autoformat, Bold, Italic, Heading, Link, List],
  toolbar: ['heading', 'bold', 'italic', 'link', 'bulletedList'],
});
tell(() => editor.getData());
