// Joins the plan of a line to its findings. An address that ends in #81/517 chooses that group.

const MOST_LISTED = 500;
const view = await unpack($("data").textContent);
const byPlace = (a, b) => a.start - b.start;
const groups = new Map(view.groups.sort(byPlace).map((group) => [group.group, group]));
const everything = (kind) => view.directions.flatMap((told) => told[kind]);
const greatest = (shapes, least) =>
  shapes.reduce((most, { value }) => Math.max(most, Math.abs(value)), least);

for (const told of view.directions) for (const shapes of Object.values(told)) shapes.sort(byPlace);
Object.assign(view, {
  axis: "distance",
  chosen: [],
  tracks: greatest(view.groups, 0) + 1,
  fastest: greatest([...everything("speeds"), ...everything("restrictions")], 40),
  steepest: greatest(everything("gradients"), 5),
  links: view.links.map((pair) => pair.map((name) => groups.get(name)).sort(byPlace)),
  faults: view.findings
    .filter((finding) => groups.has(finding.groups[0]))
    .map(({ severity, text, groups: [name] }) => ({ ...groups.get(name), severity, label: text })),
});
view.byTrack = Array.from({ length: view.tracks }, (_, track) =>
  view.groups.filter(({ value }) => value === track),
);

const [box, length] = [$("plot"), view.stretches.at(-1)?.[1] ?? 1];
let [plot, from, to] = [null, 0, length];

function draw() {
  if (!groups.size || box.clientWidth < LEFT + RIGHT + 20) return;
  plot = new LinePlot(view, null, from, to, box.clientWidth);
  box.replaceChildren(plot.element);
}

function look(start, span) {
  span = clamp(span, 50, length);
  from = clamp(start, 0, length - span);
  to = from + span;
  draw();
}

function zoom(factor, around) {
  const chosen = groups.get(view.chosen[0])?.start;
  around ??= chosen >= from && chosen <= to ? chosen : (from + to) / 2;
  look(around - (around - from) * factor, (to - from) * factor);
}

/** Marks groups in the plan, and the findings of the first in the list. */
function choose(names) {
  view.chosen = names.filter((name) => groups.has(name));
  const [name] = view.chosen;
  const own = view.findings.filter((finding) => finding.groups.includes(name));
  $("chosen").replaceChildren(
    name ? `${groups.get(name).label}, at ${plot.named(groups.get(name).start)}` : "",
    ...own.slice(0, 5).map(({ severity, text }) => html("span", severity, text)),
  );
  draw();
}

function show(names) {
  const places = names.filter((name) => groups.has(name)).map((name) => groups.get(name).start);
  if (!places.length) return;
  const near = places.filter((place) => Math.abs(place - places[0]) < 10000);
  const [first, last] = [Math.min(...near), Math.max(...near)];
  const span = Math.max(1.6 * (last - first), 6000);
  look((first + last - span) / 2, span);
  choose(names);
  box.scrollIntoView({ block: "nearest" });
}

function listFindings() {
  const items = view.findings.slice(0, MOST_LISTED).map((finding) => {
    const { severity, text, note, place, groups: names } = finding;
    const words = html("span", "", `${text} `, html("small", "", `${note}; ${place}`));
    const item = html("li", "", html("b", severity, severity), words);
    if (!groups.has(names[0])) return item;
    const button = html("button", "", "Show");
    button.addEventListener("click", () => show(names));
    item.append(button);
    return item;
  });
  const more = view.findings.length - items.length;
  if (more) items.push(html("li", "", `etcs check --line lists the ${more} other findings.`));
  $("findings").hidden = !items.length;
  $("findings").querySelector("ul").replaceChildren(...items);
}

function step(count) {
  const index = view.groups.indexOf(groups.get(view.chosen[0])) + count;
  const { group, start } = view.groups[clamp(index, 0, view.groups.length - 1)];
  if (start < from || start > to) look(start - (to - from) / 2, to - from);
  choose([group]);
}

function chooseAt(x, y, target) {
  const away = ({ start }) => Math.abs(plot.x(start) - x);
  const nearest = view.groups.reduce((best, group) => (away(group) < away(best) ? group : best));
  choose([target.dataset.group ?? nearest.group]);
}

listFindings();
$("line").hidden = !groups.size;
const valueAt = (x) => plot.valueAt(x);
steer(box, { look, zoom, step, valueAt, choose: chooseAt, shown: () => [from, to] });
window.addEventListener("resize", draw);
window.addEventListener("hashchange", () => show([location.hash.slice(1)]));
draw();
show([location.hash.slice(1)]);
$("status").hidden = true;
