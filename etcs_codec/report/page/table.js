// The table of records, and its filters.

function drawRecord(record) {
  const layout = layoutOf(record);
  const severity = severityOf(record);
  const name = html(
    "span",
    severity,
    severity ? "⚠ " : "",
    messageName(layout),
    " ",
    html("small", "", layout.packets),
  );
  const brief = html("span", layout.label ? "" : `note ${severity}`, briefOf(record));
  const cells = [html("span", "", partiesOf(record)), ...(layout.label ? [name] : []), brief];
  for (const cell of cells) cell.title = cell === brief ? briefOf(record, true) : cell.textContent;
  return html(
    "div",
    "record",
    html("span", "soft", record + 1),
    html("span", "soft", clockOf(record)),
    ...cells,
  );
}

function startTable() {
  const list = new List($("table"), drawRecord);
  const names = data.layouts.map(messageName);
  const sorted = [...new Set(names)].sort(new Intl.Collator("en", { numeric: true }).compare);
  const trains = data.journeys.map(({ train }) => [String(train), trainName(train)]);
  offer($("by-message"), [["", "All messages"], ...sorted.map((name) => [name, name])]);
  offer($("by-train"), [["", "All trains"], ...(trains.length > 1 ? trains : [])]);
  const states = {
    notable: (record) => !data.routine[record],
    findings: (record) => findings.has(record),
    errors: (record) => severityOf(record) === "error",
  };

  function filter() {
    const [message, train, state] = ["by-message", "by-train", "by-state"].map((id) => $(id).value);
    const tests = [
      message && ((record) => names[data.layout[record]] === message),
      train && ((record) => String(data.train[record]) === train),
      states[state],
      ...searchTests($("search").value),
    ].filter(Boolean);
    $("table").scrollTop = 0;
    list.show(everyRecord.filter((record) => tests.every((test) => test(record))));
    list.follow();
    $("matches").textContent = `${list.items.length} of ${counted(everyRecord.length, "record")}`;
  }

  const controls = ["search", "by-message", "by-train", "by-state"].map($);
  for (const control of controls) control.addEventListener("input", filter);
  $("search").addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !list.items.length) return;
    $("table").focus();
    list.activate(0);
  });
  $("list-findings")?.addEventListener("click", () => {
    for (const control of controls) control.value = "";
    $("by-state").value = "findings";
    filter();
    $("table").focus();
  });
  choice.listeners.push((_, origin) => origin === "table" || list.follow());
  filter();
}
