const times = (count: number, make: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => make(n + 1)).join('');
const WORDS = 'relay circuit guard bridge onion exit consensus descriptor stream cell directory handshake'.split(' ');
const words = (count: number, seed: number) =>
  times(count, (n) => `${WORDS[(n * n + seed * 5) % WORDS.length]} `).trim();
const links = (section: string, count: number) =>
  `<ul>${times(count, (n) => `<li><a href="/${section}/${n}">${section} ${words(1, n)} ${n}</a></li>`)}</ul>`;

const layout = (title: string, main: string) => `<!doctype html><html lang=en><title>${title}</title>
  <style>body { font: 16px sans-serif } nav li { display: inline } .grid { display: flex; flex-wrap: wrap } .card { width: 200px }</style>
  <header><div class=bar><a href="/">Home</a><nav aria-label=Sections>${links('Section', 7)}</nav>
    <form role=search action=/results><input name=q aria-label="Search terms"><button>Find</button></form></div></header>
  <main><h1>${title}</h1>${main}</main>
  <footer><div>${links('About', 6)}<p>© The ${title} site</p></div></footer>`;

export const realisticPages = {
  article: layout(
    'Article',
    `<article><p>By <a href=/author>The desk</a>, <time>3 May</time></p>${times(
      6,
      (n) => `<section><h2>${words(4, n)}</h2>
      ${times(3, (p) => `<p>${words(28, n + p)} <a href="/ref/${n}/${p}">source ${n}.${p}</a> ${words(14, p)} <em>${words(2, n)}</em> ${words(10, n)}.</p>`)}</section>`,
    )}</article>
    <aside><h2>Related</h2>${links('Related', 8)}</aside>`,
  ),
  forum: layout(
    'Forum',
    `${times(
      15,
      (n) => `<div class=post><div class=who><a href="/u/${n}">user${n}</a> <span>${n * 13} posts</span></div>
      <div class=body><div><time>${n} hours ago</time></div><p>${words(35, n)}</p></div>
      <div class=actions><button>Like ${n}</button> <a href="/reply/${n}">Reply ${n}</a> <a href="/report/${n}">Report ${n}</a></div></div>`,
    )}
    <form><label>Your answer <textarea></textarea></label><button>Post</button></form>`,
  ),
  shop: layout(
    'Shop',
    `<form><fieldset><legend>Brand</legend>${times(8, (n) => `<div><label><input type=checkbox> Brand ${n}</label></div>`)}</fieldset>
      <label>Sort <select><option>Price<option>Rating<option>Newest</select></label></form>
    <div class=grid>${times(
      24,
      (
        n,
      ) => `<div class=card><div><img alt="Photo ${n}" width=180 height=120></div><h3><a href="/item?id=${n}">Product ${n}</a></h3>
      <div><span>€${n * 7}.99</span></div><div><span>${n % 5}.5 stars</span> <span>(${n * 3})</span></div><button>Add ${n}</button></div>`,
    )}</div>`,
  ),
  'search results': layout(
    'Results',
    `<p>About 1,200 results</p><ol>${times(
      20,
      (n) => `<li><div><h3><a href="/item?id=${n}&from=search">Result ${n}</a></h3>
      <div><cite>site${n}.example/${words(1, n)}</cite></div><p>${words(12, n)} <b>relay</b> ${words(12, n + 1)}</p></div></li>`,
    )}</ol><nav aria-label=Pages>${links('Page', 9)}</nav>`,
  ),
  'web app': layout(
    'Inbox',
    `<div role=toolbar aria-label=Actions>${times(6, (n) => `<button aria-label="Tool ${n}"><svg width=16 height=16></svg></button>`)}</div>
    <div role=tablist>${times(4, (n) => `<div role=tab tabindex=0 aria-selected=${n === 1}>Folder ${n}</div>`)}</div>
    <div role=grid aria-label=Messages>${times(
      25,
      (n) => `<div role=row><div role=gridcell><input type=checkbox aria-label="Select ${n}"></div>
      <div role=gridcell><span>sender${n}</span></div><div role=gridcell><a href="#m${n}">Subject ${n}</a> <span>${words(6, n)}</span></div>
      <div role=gridcell><button>Archive ${n}</button></div></div>`,
    )}</div>`,
  ),
};

/** How many controls a page's HTML has, to hold an outline against. */
export const controlsIn = (html: string) => html.match(/<(a|button|input|select|textarea)[ >]|role=tab /g).length;

export const tablePage = (rows: number) =>
  `<!doctype html><title>Table</title><table><tr><th>Id<th>Name<th>Price<th>Action${times(rows, (n) => `<tr><td>${n}<td><a href="/item?id=${n}">Item ${n}</a><td>${n * 3}.50<td><button>Buy ${n}</button>`)}</table>`;

export const counterPage = layout('Counter', '<button onclick="count.textContent++">Add one</button><p id=count>0</p>');

/** Sign in, search, open a result, read a value. */
export const taskPages = {
  '/login': layout(
    'Sign in',
    `<form method=post action=/account><div><label>User <input name=user aria-label=User></label></div>
    <div><label>Password <input name=password type=password aria-label=Password></label></div><button>Sign in</button></form>`,
  ),
  '/account': layout('Your account', `<p>Welcome back.</p>${links('Order', 5)}`),
  '/results': realisticPages['search results'],
  '/item': layout('Item', `<p>${words(40, 1)}</p><p>Weight: 2 kg<p>Stock: 4711 left</p><button>Add to basket</button>`),
};
