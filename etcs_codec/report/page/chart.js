// The speed chart's controls: the axis, zooming, panning and choosing.

const KINDS = "speeds restrictions ends stops borders groups events gradients incidents".split(" ");

/** Notes how far a view reaches on both axes. */
function measure(view) {
  let [least, most, fastest] = [Infinity, -Infinity, 40];
  const take = (start, end, speed) => {
    [least, most, fastest] = [
      Math.min(least, start),
      Math.max(most, end),
      Math.max(fastest, speed),
    ];
  };
  for (const [value, speed] of view.points.concat(view.curve)) take(value, value, speed);
  for (const [, speed] of view.intervention) fastest = Math.max(fastest, speed);
  for (const [, band] of view.bands) for (const { start, end } of band) take(start, end, 0);
  for (const kind of KINDS) {
    for (const { start, end, value } of view[kind] ?? [])
      take(start, end, kind === "gradients" ? 0 : value);
  }
  const margin = (most - least) / 200 || 5;
  Object.assign(view, { least: least - margin, most: most + margin, fastest: fastest * 1.06 });
}

function noteOn(journey, view) {
  const notes = [];
  if (view.axis === "time") {
    if (view === journey.views[0])
      notes.push("Over time, since the records tell too little of the distance.");
    if (journey.clock === "stamp") notes.push("The records have no times, so this is T_TRAIN.");
  } else {
    notes.push(`Distance from balise group ${view.origin}.`);
    const { estimated } = view;
    if (view.stretches.length > 1)
      notes.push(
        "At each red break the distance is unknown or the train turns back, and the count starts anew.",
      );
    if (estimated)
      notes.push(
        `${counted(estimated, "balise group")} placed by speed and time, for lack of linking.`,
      );
    if (view.unplaced)
      notes.push(
        `Not drawn for lack of a place or direction: ${counted(view.unplaced, "item")} from the track.`,
      );
  }
  if (journey.invalid && view.axis === "distance")
    notes.push(`Not drawn, as the train gave them as invalid: ${counted(journey.invalid, "position")}.`);
  if (data.journeys.length > 1 && data.journeys.at(-1).train === null)
    notes.push("Records that tell no train are not drawn.");
  if (view.points.some(([, , , joins], index) => index && !joins))
    notes.push("The curve is open where reports are missing.");
  return [...notes, "Click to choose a record; zoom in, then drag."].join(" ");
}

function startChart() {
  const box = $("plot");
  let journey, view, plot, from, to;

  /** The last point up to the chosen record. */
  const chosenPoint = () => view.points.findLastIndex(([, , record]) => record <= choice.record);

  function draw() {
    if (!view || box.clientWidth < LEFT + RIGHT + 20) return;
    plot = new Plot(view, journey.clock, from, to, box.clientWidth);
    const point = view.points[chosenPoint()];
    if (point && data.train[choice.record] === journey.train) plot.drawCursor(point);
    box.replaceChildren(plot.element);
  }

  function look(start, span) {
    span = Math.min(Math.max(span, view.axis === "time" ? 1 : 20), view.most - view.least);
    from = clamp(start, view.least, view.most - span);
    to = from + span;
    draw();
  }

  function zoom(factor, around) {
    const chosen = view.points[chosenPoint()]?.[0];
    around ??= chosen >= from && chosen <= to ? chosen : (from + to) / 2;
    look(around - (around - from) * factor, (to - from) * factor);
  }

  function showView() {
    view = journey.views[$("axis").value];
    box.hidden = $("zoom").hidden = $("legend").hidden = !view;
    $("chart-note").textContent = view
      ? noteOn(journey, view)
      : "No position report or JRU header gives a speed to draw.";
    if (!view) return;
    measure(view);
    const names = {
      points: "Reported speed",
      permitted: "Permitted speed",
      intervention: "Intervention",
      speeds: "Static speed profile (basic)",
      restrictions: "Temporary restriction",
      ends: view.axis === "time" ? "Movement authority" : "End of authority",
      stops: "Emergency stop",
      borders: "RBC border",
      incidents: "Incident",
      curve: journey.curveName,
    };
    const shown = Object.entries(names).filter(([kind]) => view[kind]?.length);
    $("legend").replaceChildren(...shown.map(([kind, name]) => html("span", kind, name)));
    look(view.least, Infinity);
  }

  /** A report right under the pointer, else the shape there, else the nearest report. */
  function chooseAt(x, y, target) {
    let [nearest, best] = [null, Infinity];
    for (const point of view.points) {
      const away = Math.abs(plot.x(point[0]) - x) + Math.abs(plot.y(point[1]) - y) / 100;
      if (away < best) [nearest, best] = [point, away];
    }
    const isOnCurve =
      nearest && Math.hypot(best, plot.y(nearest[1]) - y) < 8 && !target.matches(".ends, .stops, .incidents");
    const record = isOnCurve ? nearest[2] : (target.dataset.record ?? nearest?.[2]);
    if (record !== undefined) choice.set(Number(record), "chart");
  }

  function step(count) {
    if (view.points.length)
      choice.set(view.points[clamp(chosenPoint() + count, 0, view.points.length - 1)][2], "chart");
  }

  const valueAt = (x) => plot.valueAt(x);
  steer(box, { look, zoom, step, valueAt, choose: chooseAt, shown: () => [from, to] });
  $("axis").addEventListener("input", showView);
  window.addEventListener("resize", draw);
  choice.listeners.push(() => {
    const value = view?.points[chosenPoint()]?.[0];
    if (value < from || value > to) look(value - (to - from) / 2, to - from);
    else draw();
  });
  return (chosen) => {
    journey = chosen;
    offer(
      $("axis"),
      journey.views.map(({ axis }, index) => [index, `Over ${axis}`]),
    );
    showView();
  };
}
