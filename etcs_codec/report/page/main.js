// Joins the parts. An address that ends in #12 chooses record 12.

for (const id of ["speed", "dialogue", "records", "detail"]) $(id).hidden = false;
offer(
  $("train"),
  data.journeys.map(({ train }, index) => [index, trainName(train)]),
);

choice.listeners.push((record) => {
  const index = data.journeys.findIndex(({ train }) => train === data.train[record]);
  if (index === $("train").selectedIndex) return;
  $("train").selectedIndex = index;
  showTrain();
});
// An incident shows its circumstances and its evidence while one of its records is chosen.
$("incidents")?.classList.add("live");
choice.listeners.push((record) => {
  const items = [...document.querySelectorAll("#incidents li")];
  const link = `a[href="#${record + 1}"]`;
  const own = items.filter((item) => item.querySelector(`:scope > ${link}`));
  for (const item of items) {
    const stays = !own.length && item.matches(".chosen") && item.querySelector(link);
    item.classList.toggle("chosen", own.includes(item) || Boolean(stays));
  }
});
const charts = [startChart(), startSequence()];
startTable();
startDetail();

function showTrain() {
  for (const show of charts) show(data.journeys[$("train").selectedIndex]);
}

function chooseLinked(link) {
  const record = Number(link.slice(1)) - 1;
  const exists = Number.isInteger(record) && record in everyRecord;
  if (exists) choice.set(record, "link");
  return exists;
}

$("train").addEventListener("input", showTrain);
window.addEventListener("hashchange", () => chooseLinked(location.hash));
for (const id of ["incidents", "findings"]) {
  $(id)?.addEventListener("click", ({ target }) => {
    if (target.hash && target.hash === location.hash) chooseLinked(target.hash);
  });
}
showTrain();
if (!chooseLinked(location.hash)) {
  const { train } = data.journeys[0];
  const first = everyRecord.find((each) => data.train[each] === train && layoutOf(each).label);
  choice.set(data.incidents[0]?.[0] ?? first ?? 0, "start");
}
$("status").hidden = true;
