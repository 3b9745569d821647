// The records, as the columns that rows.py and document.py write, and which one is chosen.

const data = await unpack($("data").textContent);
const { texts } = data;
const everyRecord = data.layout.map((_, record) => record);
const findings = new Map(data.findings);
const incidents = new Map();
for (const [record, text] of data.incidents)
  incidents.set(record, [...(incidents.get(record) ?? []), text]);

const layoutOf = (record) => data.layouts[data.layout[record]];
const nameOf = (path) => path.slice(path.lastIndexOf(".") + 1);
const trainName = (train) => (train === null ? "No train named" : `Train ${train}`);
const messageName = ({ label, title }) => (/\d/.test(label) ? `${label} ${title}` : title);

function severityOf(record) {
  const found = findings.get(record);
  if (!found) return "";
  return found.some(([severity]) => severity === "error") ? "error" : "warning";
}

function clockOf(record) {
  const time = data.time[record];
  return time.includes("T")
    ? time.split("T")[1].replace("Z", "").slice(0, 12)
    : time && `${time} s`;
}

function partiesOf(record) {
  const [sender, receiver] = [texts[data.sender[record]], texts[data.receiver[record]]];
  return receiver ? `${sender || "?"} → ${receiver}` : sender;
}

const PREFIXES = {
  NID_LRBG: "LRBG ",
  M_VERSION: "version ",
  L_ENDSECTION: "end section ",
  V_TSR: "TSR ",
  NID_EM: "stop ",
  NID_STMX: "STM ",
};

/** The telling values of a record, or what stands in for its message. */
function briefOf(record, named) {
  const { label, fields, brief } = layoutOf(record);
  if (!label) return texts[data.notes[record][0] ?? 0];
  const value = (field) => texts[data.values[record][field]];
  const pair = (field) => `${nameOf(fields[field][0])}=${value(field)}`;
  const needsNames =
    label.startsWith("J") &&
    !["J1", "J14"].includes(label) &&
    (brief.length > 1 || /^\d/.test(value(brief[0])));
  if (named || needsNames) return brief.map(pair).join(", ");
  const words = brief.map((field) => (PREFIXES[nameOf(fields[field][0])] ?? "") + value(field));
  if (label !== "balise") return words.join(", ");
  const [position, country, group, ...rest] = words;
  return [`${position} of ${country}/${group}`, ...rest].join(", ");
}

const choice = {
  record: null,
  listeners: [],
  /** `origin` names the part of the page in which the reader chose. */
  set(record, origin) {
    this.record = record;
    for (const listener of this.listeners) listener(record, origin);
  },
};
