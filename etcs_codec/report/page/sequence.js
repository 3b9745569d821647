// The sequence chart of one train. A run of routine records is one row until it is opened.

const [BALISES, ON_BOARD, OTHERS] = ["Balises", "On-board", "Others"]; // the first two as in parties.py
const MOST_LANES = 8;

function folded(records) {
  const items = [];
  for (const record of records) {
    if (!data.routine[record]) items.push(record);
    else if (Array.isArray(items.at(-1))) items.at(-1).push(record);
    else items.push([record]);
  }
  return items.map((item) => (item.length === 1 ? item[0] : item));
}

function foldCaption(records) {
  const counts = new Map();
  for (const record of records) {
    const { title } = layoutOf(record);
    counts.set(title, (counts.get(title) ?? 0) + 1);
  }
  return `▸ ${[...counts].map(([title, count]) => `${count} × ${title}`).join(", ")}`;
}

function startSequence() {
  let [lanes, records] = [[], []];
  const list = new List($("sequence"), drawStep, unfold);

  /** The middle of a lane, in per cent. */
  function middle(name) {
    const lane = lanes.includes(name) ? lanes.indexOf(name) : lanes.length - 1;
    return ((lane + 0.5) * 100) / lanes.length;
  }

  function placed(element, left, width) {
    element.style.setProperty("--left", `${left}%`);
    if (width) element.style.width = `${width}%`;
    return element;
  }

  function drawMessage(record) {
    const [from, to] = [texts[data.from[record]], texts[data.to[record]]];
    const [layout, severity] = [layoutOf(record), severityOf(record)];
    const isLost = data.lost.includes(record);
    const isNote = !layout.label && !severity;
    const rest = [isLost && "lost", layout.packets, briefOf(record)].filter(Boolean).join(" · ");
    const words = isNote
      ? [rest]
      : [
          html("b", severity, severity ? "⚠ " : "", messageName(layout)),
          " ",
          html("small", "", rest),
        ];
    if (incidents.has(record)) words.unshift(html("b", "error", "● "));
    const start = middle(from || ON_BOARD);
    const end = to ? middle(to) : start;
    const caption = placed(
      html("span", start === end ? "caption event" : "caption", ...words),
      Math.min(start, end),
    );
    caption.title = caption.textContent;
    if (start === end) return [caption];
    const kind =
      { [BALISES]: "from-balise", [ON_BOARD]: "" }[from] ??
      (to === ON_BOARD ? "from-track" : "between");
    const arrow = html(
      "span",
      `arrow ${kind} ${end < start ? "back" : ""} ${isLost ? "lost" : ""}`,
    );
    return [placed(arrow, Math.min(start, end), Math.abs(end - start)), caption];
  }

  function drawStep(item) {
    const isFold = Array.isArray(item);
    const record = isFold ? item[0] : item;
    const parts = isFold
      ? [placed(html("span", "caption folded", foldCaption(item)), middle(ON_BOARD))]
      : drawMessage(item);
    const time = clockOf(record).replace(/(:\d\d\.\d)\d+$/, "$1") || `#${record + 1}`;
    return html("div", "step", html("span", "soft", time), html("div", "track", ...parts));
  }

  function unfold(position) {
    const { items } = list;
    list.show(items.slice(0, position).concat(items[position], items.slice(position + 1)));
    list.cursor = position;
  }

  function refold() {
    list.show($("fold").checked ? folded(records) : records);
    list.follow();
  }

  function show(journey) {
    records = everyRecord.filter((record) => data.train[record] === journey.train);
    const names = new Set();
    for (const record of records) names.add(texts[data.from[record]]).add(texts[data.to[record]]);
    const trackside = [...names].filter((name) => !["", BALISES, ON_BOARD].includes(name));
    lanes = [...(names.has(BALISES) ? [BALISES] : []), ON_BOARD, ...trackside];
    if (lanes.length > MOST_LANES) lanes = [...lanes.slice(0, MOST_LANES - 1), OTHERS];
    const heads = lanes.map((name) => html("span", "", name.replace(/^rbc /, "RBC ")));
    $("lanes").replaceChildren(...heads);
    $("dialogue").style.setProperty("--lane", `${100 / lanes.length}%`);
    $("dialogue").hidden = [...names].every((name) => !name);
    $("sequence").scrollTop = 0;
    refold();
  }

  $("fold").addEventListener("input", refold);
  choice.listeners.push((record, origin) => {
    if (origin === "sequence") return;
    const holder = list.items.findIndex((item) => Array.isArray(item) && item.includes(record));
    if (holder >= 0) unfold(holder);
    list.follow();
  });
  return show;
}
