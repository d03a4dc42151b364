// ES modules must name the file, and selenium's types describe only the folder.
declare module 'selenium-webdriver/http/index.js' {
  export { Executor, HttpClient } from 'selenium-webdriver/http.js';
}
