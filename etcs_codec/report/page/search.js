// Searching the records. Each distinct text and layout is looked at once, however many share it.

let lowered;

/** A test for each word of the query. Quotes hold words together. */
function searchTests(query) {
  const words = query.toLowerCase().match(/(?:[^\s"]|"[^"]*"?)+/g) ?? [];
  if (words.length) lowered ??= texts.map((text) => text.toLowerCase());
  return words.map((quoted) => {
    const word = quoted.replaceAll('"', "");
    const pair = word.match(/^([a-z]+_\w+)=(.+)$/);
    return pair ? hasValue(pair[1], pair[2]) : hasWord(word);
  });
}

/** NAME=value. The unit may be left out. */
function hasValue(name, value) {
  const fits = lowered.map(
    (text) => text === value || text.startsWith(`${value} `) || text === `"${value}"`,
  );
  const isNamed = (path) =>
    nameOf(path)
      .replace(/\[\d+\]$/, "")
      .toLowerCase() === name;
  const places = data.layouts.map(({ fields }) =>
    fields.flatMap(([path], field) => (isNamed(path) ? [field] : [])),
  );
  return (record) => places[data.layout[record]].some((field) => fits[data.values[record][field]]);
}

function hasWord(word) {
  if (/^[mjpt]\d{1,3}$/.test(word)) {
    const labelled = data.layouts.map(({ label, packets }) =>
      `${label} ${packets}`.toLowerCase().split(" ").includes(word),
    );
    return (record) => labelled[data.layout[record]];
  }
  const fits = lowered.map((text) => text.includes(word));
  const inText = (text) => fits[text];
  const inLayout = data.layouts.map(({ title, fields }) =>
    [title, ...fields.map(([path]) => nameOf(path))].some((text) =>
      text.toLowerCase().includes(word),
    ),
  );
  const upper = word.toUpperCase();
  const isHex = /^[0-9A-F]{6,}$/.test(upper); // fewer digits would be found nearly everywhere
  return (record) =>
    inLayout[data.layout[record]] ||
    data.values[record].some(inText) ||
    data.notes[record].some(inText) ||
    [data.sender, data.receiver, data.source, data.place].some((column) => fits[column[record]]) ||
    data.time[record].includes(upper) ||
    (isHex && data.hex[record].includes(upper)) ||
    findings.get(record)?.some(([, , text]) => fits[text]);
}
