// Page scripts take elements, and their signatures are read here without the DOM's types. Node code can do nothing with one.
interface Element {
  readonly onlyInPages: unique symbol;
}
