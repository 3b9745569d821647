// Making elements. Text always goes in as a text node, never as markup.

const $ = (id) => document.getElementById(id);

function html(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

/** Fills a select from pairs of value and text, and hides it if there is no choice. */
function offer(select, choices) {
  select.replaceChildren();
  for (const [value, text] of choices) select.add(new Option(text, value));
  select.hidden = choices.length < 2;
}

const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Where a key moves a cursor among `count` items, or undefined if it is no such key. */
function moved(event, cursor, count, page) {
  const step = {
    ArrowDown: 1,
    ArrowUp: -1,
    PageDown: page,
    PageUp: -page,
    End: count,
    Home: -count,
  };
  if (!Object.hasOwn(step, event.key) || !count) return undefined;
  event.preventDefault();
  return clamp(cursor + step[event.key], 0, count - 1);
}

/** Scrolls just this box, and no further than it takes to show `height` pixels at `top`. */
function scrollTo(box, top, height) {
  box.scrollTop = clamp(box.scrollTop, top + height - box.clientHeight, top);
}

/** The data of the page, as assembly.py packs it. */
async function unpack(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return JSON.parse(await new Response(stream).text());
}
