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
$("findings")?.addEventListener("click", ({ target }) => {
  if (target.hash && target.hash === location.hash) chooseLinked(target.hash);
});
showTrain();
if (!chooseLinked(location.hash)) {
  const { train } = data.journeys[0];
  choice.set(
    Math.max(
      0,
      everyRecord.findIndex((record) => data.train[record] === train && layoutOf(record).label),
    ),
    "start",
  );
}
$("status").hidden = true;
