// The chosen record: its hex and its field tree, each of which lights up the other.

const MOST_DIGITS = 8192; // of bytes that hold no message
const EXACT_BITS = 53;

/** The rows of the tree. A branch, such as a packet or an item of a list, spans its fields. */
function treeOf(record) {
  const rows = [];
  let open = [];
  layoutOf(record).fields.forEach(([path, start, width], field) => {
    const parts = path.split(".");
    const [name, value, end] = [parts.pop(), texts[data.values[record][field]], start + width];
    const bits = bitsOf(record, start, end);
    const raw = width <= EXACT_BITS ? String(parseInt(bits, 2)) : "";
    const shared = parts.findIndex((part, depth) => open[depth]?.part !== part);
    open = open.slice(0, shared < 0 ? parts.length : shared);
    for (const part of parts.slice(open.length)) {
      const isPacket = name === "NID_PACKET" && part.startsWith("packets[");
      const title = isPacket ? `Packet ${raw}: ${value === raw ? "unknown" : value}` : part;
      rows.push({ part, name: title, depth: open.length, start });
      open.push(rows.at(-1));
    }
    for (const branch of open) branch.end = end;
    rows.push({ name, value, raw: raw === value ? "" : raw, depth: open.length, start, end });
  });
  return rows;
}

function bitsOf(record, start, end) {
  const digits = [...data.hex[record].slice(start >> 2, (end + 3) >> 2)];
  const bits = digits.map((digit) => parseInt(digit, 16).toString(2).padStart(4, "0")).join("");
  return bits.slice(start % 4, (start % 4) + end - start);
}

function startDetail() {
  let [rows, digits, cursor] = [[], [], -1];

  function point(position) {
    $("fields").children[cursor]?.setAttribute("aria-selected", false);
    cursor = position;
    const { name, start, end } = rows[position];
    $("fields").children[position].setAttribute("aria-selected", true);
    $("fields").setAttribute("aria-activedescendant", `field-${position}`);
    digits.forEach((digit, index) => {
      const [from, to] = [start, end].map((bit) => clamp(bit - 4 * index, 0, 4) * 25);
      if (!digit.classList.toggle("lit", from < to)) return;
      digit.style.setProperty("--from", `${from}%`);
      digit.style.setProperty("--to", `${to}%`);
    });
    const bits = bitsOf(choice.record, start, Math.min(end, start + 64));
    const rest = end - start > bits.length ? "…" : "";
    $("bits").textContent = `Bits ${start} to ${end - 1}: ${bits}${rest}`;
    $("bits").title = name;
  }

  function pointFromTree(position) {
    point(position);
    const first = digits[rows[position].start >> 2];
    if (first) scrollTo($("hex"), first.offsetTop - 8, first.offsetHeight + 16);
  }

  function reveal(position) {
    const element = $("fields").children[position];
    scrollTo($("fields"), element.offsetTop, element.offsetHeight);
  }

  function drawRow(row, position, found) {
    const element = row.part
      ? html("div", "branch", row.name)
      : html(
          "div",
          "",
          html("span", "name", row.name),
          html("span", "value", row.value),
          html("span", "soft", row.raw),
        );
    const finding = !row.part && found.find(([, offset]) => offset === row.start);
    if (finding) element.classList.add(finding[0]);
    element.id = `field-${position}`;
    element.setAttribute("role", "option");
    element.style.setProperty("--depth", row.depth);
    for (const type of ["pointermove", "click"]) {
      element.addEventListener(type, () => position === cursor || pointFromTree(position));
    }
    return element;
  }

  function drawHex(hex) {
    digits = [...hex.slice(0, MOST_DIGITS)].map((digit) => html("span", "", digit));
    const words = [];
    for (let index = 0; index < digits.length; index += 4) {
      words.push(html("span", "", ...digits.slice(index, index + 4)));
    }
    const more = (hex.length - digits.length) / 2;
    $("hex").replaceChildren(...words, more ? `and ${counted(more, "more byte")}` : "");
    $("hex").hidden = !hex;
  }

  function show(record, origin) {
    const [layout, found] = [layoutOf(record), findings.get(record) ?? []];
    const place = [texts[data.source[record]], texts[data.place[record]], layout.version];
    const line = (className, parts) => html("p", className, parts.filter(Boolean).join(" · "));
    $("detail-title").textContent = `#${record + 1} ${messageName(layout)}`;
    const notes = data.notes[record].map((note) => texts[note]);
    $("about").replaceChildren(
      line("", [data.time[record].replace("T", " "), partiesOf(record)]),
      line("soft", place),
      ...(incidents.get(record) ?? []).map((text) => html("p", "error", text)),
      ...found.map(([severity, , text]) => html("p", severity, texts[text])),
      ...notes.slice(!layout.label && found.length ? 1 : 0).map((note) => html("p", "", note)),
    );
    [rows, cursor] = [treeOf(record), -1];
    drawHex(data.hex[record]);
    $("fields").replaceChildren(...rows.map((row, position) => drawRow(row, position, found)));
    $("fields").removeAttribute("aria-activedescendant");
    $("fields").scrollTop = 0;
    $("bits").textContent = "Point at a field to light up its bits.";
    $("bits").hidden = $("fields").hidden = !rows.length;
    $("detail").classList.toggle("open", origin !== "start");
    const faulty = rows.findIndex((row) => !row.part && row.start === found[0]?.[1]);
    if (faulty > 0) {
      pointFromTree(faulty);
      reveal(faulty);
    }
  }

  $("fields").addEventListener("keydown", (event) => {
    const position = moved(event, cursor, rows.length, 10);
    if (position === undefined) return;
    pointFromTree(position);
    reveal(position);
  });
  $("hex").addEventListener("pointermove", (event) => {
    const bit = 4 * digits.indexOf(event.target) + 2;
    const position = rows.findIndex((row) => !row.part && row.start <= bit && bit < row.end);
    if (position < 0) return;
    point(position);
    reveal(position);
  });
  const close = () => $("detail").classList.remove("open");
  $("close").addEventListener("click", close);
  document.addEventListener("keydown", (event) => event.key === "Escape" && close());
  choice.listeners.push(show);
}
